/*
 * A rule-based classifier of envelope peaks. Its features are a peak's signal-to-noise ratio, its
 * height and mean frequency against the latest beats, its correlation with nearby peaks, and the
 * regularity of their intervals. As in Pan and Tompkins (1985), a T wave is told from a QRS complex
 * by its slope. The other rules are our own. A peer is a nearby peak of about the same height.
 *
 * The constants were set on records 100, 119, 208 and 209 of MIT-BIH and on the scalp leads r01,
 * r04 and r07 that ctg-accuracy(7) lists.
 */
#include "sources/ecg/qrs_classifier.h"

#include <math.h>

#include "dsp/stats.h"

enum { MAX_COMPARED = 12, MANY_MATCHES = 6, MIN_RHYTHM = 4, LONG_RHYTHM = 10, LONGEST_PATTERN = 3 };

/* Heights, as shares of the beats' level. */
static const double MIN_HEIGHT = 0.3, DOUBTFUL_HEIGHT = 0.2, FADED_HEIGHT = 0.06;
static const double MAX_ODD_HEIGHT = 3;
static const double PEER_RATIO = 2; /* Peaks within this factor of each other are peers. */
/* Peaks of Gaussian noise have an SNR of about 3. */
static const double MIN_SNR = 2.5, FAIR_SNR = 4;
static const double CLEAR_SNR = 5, FULL_SNR = 8;
static const double SIMILAR_CORRELATION = 0.85, HIGH_CORRELATION = 0.93, EXACT_CORRELATION = 0.98;
static const double MIN_MEAN_CORRELATION = 0.86, MEAN_CORRELATION_GAIN = 0.2;
static const double FREQUENCY_RATIO = 1.2;
/* A T wave peaks within this many seconds of its beat at 60 bpm, and scales as Bazett found. */
static const double T_REACH_S = 0.42, MAX_T_REACH_S = 0.48, P_REACH_S = 0.3;
/* A P or T wave stays under this share of its beat's steepness. Far off, it may be an early beat.
 */
static const double NEAR_STEEPNESS = 0.5, FAR_STEEPNESS = 0.2, NEAR_SHARE = 0.65;
static const double SPLIT_INTERVALS = 1.2, BRIDGED_INTERVALS = 3.3;
/* The median change of the log interval is about 0.2 in atrial fibrillation, and over 0.5 for
 * random clicks. A rhythm must be more regular to begin than to continue. */
static const double MAX_IRREGULARITY = 0.3, RANDOM_IRREGULARITY = 0.38, STEADY_IRREGULARITY = 0.1;
static const double DOUBTFUL_IRREGULARITY = 0.2, IRREGULAR_QUALITY = 0.75;
static const double LOCKED_S = 3; /* After a beat, during which the next needs less proof. */

/* The peaks of a stretch that are at least the peers of this one, or of the latest beats. */
typedef struct {
    int64_t first, end;
    size_t count;
    double snr, irregularity;
} peer_statistics;

/* A peak and what is known of it. */
typedef struct {
    ctg_peak_detector *detector;
    const ctg_envelope_peak *peak;
    int64_t index, first, end;     /* Its neighbours run from `first` up to `end`. */
    const ctg_envelope_peak *last; /* The last beat, or NULL. */
    peer_statistics around;
    double usual_s;
    double height;           /* Over that of the latest beats; NaN if there are none. */
    double frequency;        /* Likewise. */
    double beat_correlation; /* Its correlation with the latest beats: the second best. */
    int match_count;         /* Peers that match its shape. */
    double correlation;      /* With the most similar peer. */
    double aligned_s;        /* Its time, by the mean of the marks of the matching peers. */
} qrs_candidate;

static double ratio_to(const qrs_candidate *candidate, int64_t other) {
    return ctg_peak_ratio(candidate->detector, candidate->peak,
                          ctg_peak_at(candidate->detector, other));
}

static double seconds_to(const qrs_candidate *candidate, int64_t other) {
    return ctg_peak_at(candidate->detector, other)->time_s - candidate->peak->time_s;
}

static bool is_within(double ratio, double factor) {
    return ratio <= factor && ratio * factor >= 1;
}

/* Both ends only move forward from one peak to the next. */
static void find_neighbours(ctg_qrs_classifier *classifier, qrs_candidate *candidate) {
    while (seconds_to(candidate, classifier->first) <= -CTG_LEAD_BEHIND_S)
        classifier->first++;
    while (classifier->end < candidate->detector->peak_count &&
           seconds_to(candidate, classifier->end) < classifier->ahead_s)
        classifier->end++;
    candidate->first = classifier->first;
    candidate->end = classifier->end;
}

/* Call whenever the latest beats have changed. */
static void describe_beats(ctg_qrs_classifier *classifier) {
    size_t count = classifier->beat_count;
    double frequencies[CTG_RECENT_BEATS], intervals[CTG_RECENT_BEATS], last_s = NAN;
    for (size_t i = 0; i < count; i++) {
        const ctg_envelope_peak *beat = ctg_peak_at(classifier->detector, classifier->beats[i]);
        frequencies[i] = beat->frequency_hz;
        intervals[i] = beat->time_s - last_s;
        last_s = beat->time_s;
    }
    classifier->frequency_hz = ctg_median(frequencies, count);
    classifier->usual_s = count > 1 ? ctg_median(intervals + 1, count - 1) : NAN;
}

static void drop_oldest_beat(ctg_qrs_classifier *classifier) {
    classifier->beat_count--;
    memmove(classifier->beats, classifier->beats + 1,
            classifier->beat_count * sizeof *classifier->beats);
}

static void compare_with_beats(ctg_qrs_classifier *classifier, qrs_candidate *candidate) {
    while (classifier->beat_count > 0 && classifier->beats[0] < candidate->first) {
        drop_oldest_beat(classifier);
        describe_beats(classifier);
    }
    size_t count = classifier->beat_count;
    candidate->height = candidate->frequency = candidate->usual_s = NAN;
    if (count == 0)
        return;
    double heights[CTG_RECENT_BEATS];
    for (size_t i = 0; i < count; i++)
        heights[i] = ratio_to(candidate, classifier->beats[i]);
    candidate->last = ctg_peak_at(candidate->detector, classifier->beats[count - 1]);
    candidate->height = 1 / ctg_median(heights, count);
    candidate->frequency = candidate->peak->frequency_hz / classifier->frequency_hz;
    candidate->usual_s = classifier->usual_s;
}

static double correlation_with_beats(const ctg_qrs_classifier *classifier, int64_t index) {
    const ctg_envelope_peak *peak = ctg_peak_at(classifier->detector, index);
    double best = 0, second = 0;
    for (size_t i = classifier->beat_count; i-- > 0 && second < HIGH_CORRELATION;) {
        const ctg_envelope_peak *beat = ctg_peak_at(classifier->detector, classifier->beats[i]);
        if (!is_within(peak->frequency_hz / beat->frequency_hz, FREQUENCY_RATIO))
            continue;
        double correlation =
            ctg_align_peaks(classifier->detector, index, classifier->beats[i]).correlation;
        second = fmax(second, fmin(best, correlation));
        best = fmax(best, correlation);
    }
    return second;
}

/* Each matching peer's mark is noisy, but their mean, carried over by alignment, is not. */
static void compare_with_peers(qrs_candidate *candidate) {
    double sum_s = 0, total = 1 - SIMILAR_CORRELATION;
    int compared = 0;
    for (int64_t away = 1; compared < MAX_COMPARED; away++) {
        if (candidate->index - away < candidate->first && candidate->index + away >= candidate->end)
            break;
        for (int64_t i = candidate->index - away; i <= candidate->index + away; i += 2 * away) {
            if (i < candidate->first || i >= candidate->end ||
                !is_within(ratio_to(candidate, i), PEER_RATIO))
                continue;
            compared++;
            ctg_peak_alignment match = ctg_align_peaks(candidate->detector, candidate->index, i);
            candidate->correlation = fmax(candidate->correlation, match.correlation);
            if (match.correlation < SIMILAR_CORRELATION)
                continue;
            candidate->match_count++;
            sum_s += (match.correlation - SIMILAR_CORRELATION) *
                     (seconds_to(candidate, i) + match.lag_s);
            total += match.correlation - SIMILAR_CORRELATION;
        }
    }
    candidate->aligned_s = candidate->peak->time_s + sum_s / total;
}

/* Whether it is the P or T wave of a neighbour, which is steeper by far. */
static bool is_p_or_t_wave(const qrs_candidate *candidate) {
    double t_reach_s = isnan(candidate->usual_s)
                           ? T_REACH_S
                           : fmin(T_REACH_S * sqrt(candidate->usual_s), MAX_T_REACH_S);
    for (int64_t i = candidate->first; i < candidate->end; i++) {
        double apart_s = seconds_to(candidate, i);
        if (apart_s < -t_reach_s || apart_s > P_REACH_S)
            continue;
        double frequency =
            ctg_peak_at(candidate->detector, i)->frequency_hz / candidate->peak->frequency_hz;
        double steepness = fabs(apart_s) < NEAR_SHARE * t_reach_s ? NEAR_STEEPNESS : FAR_STEEPNESS;
        if (steepness * ratio_to(candidate, i) * frequency * frequency > 1)
            return true;
    }
    return false;
}

/* How far the intervals are from repeating, singly or in pairs or threes as ectopic beats make: the
 * logarithm of their median ratio. No rule asks how far it is under STEADY_IRREGULARITY. */
static double irregularity(const double *times_s, size_t count) {
    double least = INFINITY, ratios[CTG_KEPT_PEAKS];
    for (size_t lag = 1; lag <= LONGEST_PATTERN && (lag == 1 || 3 * lag <= count); lag++) {
        size_t known = 0;
        for (size_t i = lag + 1; i < count; i++) {
            double a = times_s[i] - times_s[i - 1], b = times_s[i - lag] - times_s[i - lag - 1];
            ratios[known++] = (a > b ? a : b) / (a < b ? a : b);
        }
        least = fmin(least, log(ctg_median(ratios, known)));
        if (least <= STEADY_IRREGULARITY)
            break;
    }
    return least;
}

static bool is_at_least_peer(const qrs_candidate *candidate, int64_t other) {
    double scale = candidate->height > 1 ? candidate->height : 1;
    return ratio_to(candidate, other) * scale * PEER_RATIO >= 1;
}

static peer_statistics describe_peers(const qrs_candidate *candidate, int64_t first, int64_t end) {
    double times_s[CTG_KEPT_PEAKS], snrs[CTG_KEPT_PEAKS];
    size_t count = 0;
    for (int64_t i = first; i < end; i++) {
        if (!is_at_least_peer(candidate, i))
            continue;
        times_s[count] = seconds_to(candidate, i);
        snrs[count++] = ctg_peak_at(candidate->detector, i)->snr;
    }
    return (peer_statistics){first, end, count, ctg_median(snrs, count),
                             irregularity(times_s, count)};
}

/* Whether some of the peaks are narrow and some wide. */
static bool are_mixed(const qrs_candidate *candidate, peer_statistics peaks) {
    double frequencies[CTG_KEPT_PEAKS];
    size_t count = 0;
    for (int64_t i = peaks.first; i < peaks.end; i++)
        if (is_at_least_peer(candidate, i))
            frequencies[count++] = ctg_peak_at(candidate->detector, i)->frequency_hz;
    double high_hz = ctg_quantile(frequencies, count, 0.85);
    return high_hz / ctg_quantile(frequencies, count, 0.15) > FREQUENCY_RATIO;
}

/* The height of the taller of the peaks, over this one's. */
static double taller_height(const qrs_candidate *candidate, peer_statistics peaks) {
    double heights[CTG_KEPT_PEAKS];
    size_t count = 0;
    for (int64_t i = peaks.first; i < peaks.end; i++)
        if (is_at_least_peer(candidate, i))
            heights[count++] = ratio_to(candidate, i);
    return ctg_quantile(heights, count, 0.75);
}

/* Irregularity with no ectopic beats to account for it is that of clicks. */
static bool is_random(const qrs_candidate *candidate, peer_statistics peaks) {
    return peaks.count >= LONG_RHYTHM && peaks.irregularity > RANDOM_IRREGULARITY &&
           !are_mixed(candidate, peaks);
}

static bool is_cardiac_rhythm(const qrs_candidate *candidate, peer_statistics peaks,
                              double max_irregularity) {
    bool is_recurring =
        candidate->match_count >= MIN_RHYTHM && candidate->correlation >= EXACT_CORRELATION;
    return peaks.count >= MIN_RHYTHM && peaks.snr >= CLEAR_SNR &&
           taller_height(candidate, peaks) * MIN_HEIGHT <= 1 &&
           (peaks.irregularity <= max_irregularity ||
            (is_recurring && are_mixed(candidate, peaks)));
}

/* A heart may begin here, after noise or clicks, if what follows is steady. */
static bool is_within_rhythm(const qrs_candidate *candidate) {
    return is_cardiac_rhythm(candidate, candidate->around, MAX_IRREGULARITY) ||
           is_cardiac_rhythm(candidate, describe_peers(candidate, candidate->index, candidate->end),
                             STEADY_IRREGULARITY);
}

/* Whether it has a peer close by that is not a beat, as happens in noise. */
static bool has_nearby_noise(const qrs_candidate *candidate) {
    for (int64_t i = candidate->first; i < candidate->end; i++)
        if (i != candidate->index && ctg_peak_at(candidate->detector, i) != candidate->last &&
            fabs(seconds_to(candidate, i)) < P_REACH_S && ratio_to(candidate, i) * PEER_RATIO >= 1)
            return true;
    return false;
}

/* Whether a peak like the latest beats comes within so many usual intervals of the last one. */
static bool beat_follows(const ctg_qrs_classifier *classifier, const qrs_candidate *candidate,
                         double intervals) {
    for (int64_t i = candidate->index + 1; candidate->last && i < candidate->end; i++) {
        const ctg_envelope_peak *next = ctg_peak_at(candidate->detector, i);
        if (!(next->time_s - candidate->last->time_s < intervals * candidate->usual_s))
            break;
        if (is_within(candidate->height * ratio_to(candidate, i), PEER_RATIO) &&
            next->snr >= FAIR_SNR && correlation_with_beats(classifier, i) >= SIMILAR_CORRELATION)
            return true;
    }
    return false;
}

/* While a heart is being followed, a beat need not have the shape of any other. */
static bool continues_rhythm(const ctg_qrs_classifier *classifier, const qrs_candidate *candidate,
                             bool is_usual) {
    if (classifier->beat_count < MIN_RHYTHM ||
        candidate->peak->time_s - candidate->last->time_s > LOCKED_S)
        return false;
    if (is_random(candidate, candidate->around))
        return false;
    if (is_usual && candidate->around.snr >= FAIR_SNR)
        return true;
    if (classifier->mean_correlation < MIN_MEAN_CORRELATION ||
        (candidate->height > MAX_ODD_HEIGHT && candidate->beat_correlation < HIGH_CORRELATION))
        return false;
    if (candidate->match_count == 0 && candidate->beat_correlation < SIMILAR_CORRELATION &&
        has_nearby_noise(candidate))
        return false;
    return candidate->peak->snr >= CLEAR_SNR ||
           (candidate->peak->snr >= FAIR_SNR &&
            beat_follows(classifier, candidate, BRIDGED_INTERVALS));
}

/* Muscle noise makes clear peaks too, and by chance one or two that are alike. */
static bool has_recurring_shape(const qrs_candidate *candidate) {
    return candidate->correlation >= EXACT_CORRELATION ? candidate->match_count > 1
                                                       : candidate->match_count >= MANY_MATCHES;
}

/* An odd beat among the first few, before there is a rhythm to continue. */
static bool is_early_ectopic(const ctg_qrs_classifier *classifier, const qrs_candidate *candidate) {
    return classifier->beat_count > 0 && classifier->beat_count < MIN_RHYTHM &&
           candidate->peak->snr >= FULL_SNR && candidate->height <= MAX_ODD_HEIGHT;
}

static bool is_beat(const ctg_qrs_classifier *classifier, const qrs_candidate *candidate) {
    if (candidate->peak->snr < MIN_SNR ||
        (candidate->peak->is_cut && candidate->correlation < HIGH_CORRELATION))
        return false;
    bool is_clear = candidate->peak->snr >= CLEAR_SNR;
    bool is_usual =
        candidate->beat_correlation >= HIGH_CORRELATION && is_within(candidate->height, PEER_RATIO);
    /* Between two beats at the usual distance it is an artefact, unless a wide beat that recurs.
     * Among the first few beats that distance may span a missed one. */
    if (classifier->beat_count >= MIN_RHYTHM && !(is_usual && is_clear) &&
        beat_follows(classifier, candidate, SPLIT_INTERVALS))
        return is_clear && candidate->match_count > 0 &&
               candidate->frequency * FREQUENCY_RATIO < 1 && candidate->height * PEER_RATIO >= 1;
    /* So low, and no sharper than the beats: the lead has faded, or these are P waves alone. */
    if (candidate->height * (candidate->match_count > 0 ? fmax(candidate->frequency, 1) : 1) <
        MIN_HEIGHT)
        return candidate->beat_correlation >= HIGH_CORRELATION && is_clear &&
               is_within_rhythm(candidate);
    if (continues_rhythm(classifier, candidate, is_usual))
        return true;
    return (has_recurring_shape(candidate) || is_early_ectopic(classifier, candidate)) &&
           candidate->peak->snr >= FAIR_SNR && is_within_rhythm(candidate);
}

static ctg_peak_class classify(const ctg_qrs_classifier *classifier, qrs_candidate *candidate) {
    bool is_low = candidate->height < DOUBTFUL_HEIGHT;
    if (is_low && candidate->peak->snr < CLEAR_SNR) {
        bool may_have_faded =
            candidate->height >= FADED_HEIGHT &&
            correlation_with_beats(classifier, candidate->index) >= HIGH_CORRELATION;
        return may_have_faded ? CTG_PEAK_DOUBTFUL : CTG_PEAK_IGNORED;
    }
    bool seems_wave = is_p_or_t_wave(candidate);
    if (seems_wave && !is_within(candidate->height, PEER_RATIO))
        return CTG_PEAK_IGNORED;
    candidate->beat_correlation = correlation_with_beats(classifier, candidate->index);
    if (seems_wave && candidate->beat_correlation < SIMILAR_CORRELATION)
        return CTG_PEAK_IGNORED;
    compare_with_peers(candidate);
    candidate->around = describe_peers(candidate, candidate->first, candidate->end);
    if (is_beat(classifier, candidate))
        return CTG_PEAK_QRS;
    return is_low && candidate->beat_correlation < SIMILAR_CORRELATION ? CTG_PEAK_IGNORED
                                                                       : CTG_PEAK_DOUBTFUL;
}

static double quality_of(const qrs_candidate *candidate) {
    double shape = fmax(fmax(candidate->correlation, candidate->beat_correlation), 0);
    double order = candidate->around.irregularity > DOUBTFUL_IRREGULARITY ? IRREGULAR_QUALITY : 1;
    return order * shape * shape * fmin(candidate->peak->snr / FULL_SNR, 1);
}

ctg_qrs_decision ctg_classify_peak(ctg_qrs_classifier *classifier, int64_t index) {
    qrs_candidate candidate = {.detector = classifier->detector,
                               .peak = ctg_peak_at(classifier->detector, index),
                               .index = index};

    find_neighbours(classifier, &candidate);
    compare_with_beats(classifier, &candidate);
    ctg_peak_class kind = classify(classifier, &candidate);
    if (kind == CTG_PEAK_QRS) {
        double update = classifier->beat_count ? MEAN_CORRELATION_GAIN : 1;
        classifier->mean_correlation +=
            update * (fmax(candidate.correlation, candidate.beat_correlation) -
                      classifier->mean_correlation);
        if (classifier->beat_count == CTG_RECENT_BEATS)
            drop_oldest_beat(classifier);
        classifier->beats[classifier->beat_count++] = index;
        describe_beats(classifier);
    }
    return (ctg_qrs_decision){kind, candidate.aligned_s, quality_of(&candidate), candidate.usual_s};
}
