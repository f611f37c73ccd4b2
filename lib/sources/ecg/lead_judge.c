#include "sources/ecg/lead_judge.h"

#include <math.h>

#include "dsp/stats.h"

enum { MAX_COMPARED = 12, MANY_TWINS = 6, MIN_RHYTHM = 4, LONG_RHYTHM = 10, LONGEST_PATTERN = 3 };

/* Heights, as shares of the beats' level. */
static const double MIN_HEIGHT = 0.3, DOUBTFUL_HEIGHT = 0.2, FADED_HEIGHT = 0.06;
static const double MAX_ODD_HEIGHT = 3;
static const double PEER_RATIO = 2; /* Bursts within this factor of each other are peers. */
/* Peaks of Gaussian noise have a prominence of about 3. */
static const double MIN_PROMINENCE = 2.5, FAIR_PROMINENCE = 4;
static const double CLEAR_PROMINENCE = 5, FULL_PROMINENCE = 8;
static const double ALIKE = 0.85, SAME = 0.93, IDENTICAL = 0.98;
static const double MIN_COHERENCE = 0.86, COHERENCE_UPDATE = 0.2;
static const double PITCH_RATIO = 1.2;
/* A T wave peaks within this many seconds of its beat at 60 bpm, and scales as Bazett found. */
static const double T_REACH_S = 0.42, MAX_T_REACH_S = 0.48, P_REACH_S = 0.3;
/* A P or T wave stays under this share of its beat's steepness. Far off, it may be an early beat.
 */
static const double NEAR_STEEPNESS = 0.5, FAR_STEEPNESS = 0.2, NEAR_SHARE = 0.65;
static const double SPLIT_INTERVALS = 1.2, BRIDGED_INTERVALS = 3.3;
/* The median change of the log interval is about 0.2 in atrial fibrillation, and over 0.5 for
 * random clicks. It takes better order to begin a rhythm than to carry one on. */
static const double MAX_DISORDER = 0.3, CHAOS = 0.38, STEADY = 0.1;
static const double DOUBTFUL_DISORDER = 0.2, DISORDERLY_QUALITY = 0.75;
static const double LOCKED_S = 3; /* After a beat, during which the next needs less proof. */

/* The bursts of a stretch that are at least the peers of this one, or of the latest beats. */
typedef struct {
    size_t count;
    double prominence, disorder;
    bool is_mixed; /* Of sharp bursts and blunt ones. */
    double height; /* Of the taller ones, over this one's. */
} company;

/* A burst and what is known of it. */
typedef struct {
    const ctg_lead_scan *scan;
    const ctg_burst *burst;
    int64_t index, first, end; /* Its neighbours run from `first` up to `end`. */
    const ctg_burst *last;     /* The last beat, or NULL. */
    company around;
    double usual_s, prominence;
    double height;    /* Over that of the latest beats; NaN if there are none. */
    double pitch;     /* Likewise. */
    double familiar;  /* Its likeness to the latest beats: the second best. */
    int twins;        /* Peers of its shape. */
    double likeness;  /* To the best of its peers. */
    double aligned_s; /* Its time, by the mean of its twins' marks. */
} hearing;

static double ratio_to(const hearing *heard, int64_t other) {
    return ctg_burst_ratio(heard->scan, heard->burst, ctg_burst_at(heard->scan, other));
}

static double seconds_to(const hearing *heard, int64_t other) {
    return ctg_burst_at(heard->scan, other)->time_s - heard->burst->time_s;
}

static bool is_within(double ratio, double factor) {
    return ratio <= factor && ratio * factor >= 1;
}

static void find_neighbours(hearing *heard, double ahead_s) {
    heard->first = heard->end = heard->index;
    while (heard->first > 0 && seconds_to(heard, heard->first - 1) > -CTG_LEAD_BEHIND_S)
        heard->first--;
    while (heard->end < heard->scan->burst_count && seconds_to(heard, heard->end) < ahead_s)
        heard->end++;
}

static void forget_beats(ctg_lead_judge *judge, size_t count) {
    judge->beat_count -= count;
    memmove(judge->beats, judge->beats + count, judge->beat_count * sizeof *judge->beats);
}

static void recall_beats(ctg_lead_judge *judge, hearing *heard) {
    while (judge->beat_count > 0 && judge->beats[0] < heard->first)
        forget_beats(judge, 1);
    size_t count = judge->beat_count;
    double heights[CTG_RECENT_BEATS], pitches[CTG_RECENT_BEATS], intervals[CTG_RECENT_BEATS];
    for (size_t i = 0; i < count; i++) {
        const ctg_burst *beat = ctg_burst_at(heard->scan, judge->beats[i]);
        heights[i] = ratio_to(heard, judge->beats[i]);
        pitches[i] = beat->pitch_hz;
        if (heard->last)
            intervals[i - 1] = beat->time_s - heard->last->time_s;
        heard->last = beat;
    }
    heard->height = 1 / ctg_median(heights, count);
    heard->pitch = heard->burst->pitch_hz / ctg_median(pitches, count);
    heard->usual_s = count > 1 ? ctg_median(intervals, count - 1) : NAN;
}

static double familiarity(const ctg_lead_judge *judge, const ctg_burst *burst) {
    double best = 0, second = 0;
    for (size_t i = judge->beat_count; i-- > 0 && second < SAME;) {
        const ctg_burst *beat = ctg_burst_at(judge->scan, judge->beats[i]);
        double likeness = is_within(burst->pitch_hz / beat->pitch_hz, PITCH_RATIO)
                              ? ctg_match_bursts(judge->scan, burst, beat).likeness
                              : 0;
        second = fmax(second, fmin(best, likeness));
        best = fmax(best, likeness);
    }
    return second;
}

/* Each twin's own mark is noisy, but their mean, carried over by alignment, is not. */
static void compare_with_peers(hearing *heard) {
    double sum_s = 0, total = 1 - ALIKE;
    int compared = 0;
    for (int64_t away = 1; compared < MAX_COMPARED; away++) {
        if (heard->index - away < heard->first && heard->index + away >= heard->end)
            break;
        for (int64_t i = heard->index - away; i <= heard->index + away; i += 2 * away) {
            if (i < heard->first || i >= heard->end || !is_within(ratio_to(heard, i), PEER_RATIO))
                continue;
            compared++;
            ctg_burst_match match =
                ctg_match_bursts(heard->scan, heard->burst, ctg_burst_at(heard->scan, i));
            heard->likeness = fmax(heard->likeness, match.likeness);
            if (match.likeness < ALIKE)
                continue;
            heard->twins++;
            sum_s += (match.likeness - ALIKE) * (match.time_s - heard->burst->time_s);
            total += match.likeness - ALIKE;
        }
    }
    heard->aligned_s = heard->burst->time_s + sum_s / total;
}

/* Whether it is the P or T wave of a neighbour, which is steeper by far. */
static bool is_wave(const hearing *heard) {
    double t_reach_s =
        isnan(heard->usual_s) ? T_REACH_S : fmin(T_REACH_S * sqrt(heard->usual_s), MAX_T_REACH_S);
    for (int64_t i = heard->first; i < heard->end; i++) {
        double apart_s = seconds_to(heard, i);
        if (apart_s < -t_reach_s || apart_s > P_REACH_S)
            continue;
        double pitch = ctg_burst_at(heard->scan, i)->pitch_hz / heard->burst->pitch_hz;
        double steepness = fabs(apart_s) < NEAR_SHARE * t_reach_s ? NEAR_STEEPNESS : FAR_STEEPNESS;
        if (steepness * ratio_to(heard, i) * pitch * pitch > 1)
            return true;
    }
    return false;
}

/* How far the intervals are from repeating, singly or in pairs or threes as ectopic beats make. */
static double disorder(const double *times_s, size_t count) {
    double least = INFINITY, changes[CTG_KEPT_BURSTS];
    for (size_t lag = 1; lag <= LONGEST_PATTERN && (lag == 1 || 3 * lag <= count); lag++) {
        size_t known = 0;
        for (size_t i = lag + 1; i < count; i++)
            changes[known++] = fabs(
                log((times_s[i] - times_s[i - 1]) / (times_s[i - lag] - times_s[i - lag - 1])));
        least = fmin(least, ctg_median(changes, known));
    }
    return least;
}

static company company_of(const hearing *heard, int64_t first, int64_t end) {
    double times_s[CTG_KEPT_BURSTS], prominences[CTG_KEPT_BURSTS], heights[CTG_KEPT_BURSTS];
    double pitches[CTG_KEPT_BURSTS];
    size_t count = 0;
    for (int64_t i = first; i < end; i++) {
        heights[count] = ratio_to(heard, i);
        if (heights[count] * fmax(heard->height, 1) * PEER_RATIO < 1)
            continue;
        times_s[count] = seconds_to(heard, i);
        pitches[count] = ctg_burst_at(heard->scan, i)->pitch_hz;
        prominences[count++] = ctg_burst_prominence(heard->scan, ctg_burst_at(heard->scan, i));
    }
    double spread = ctg_quantile(pitches, count, 0.85) / ctg_quantile(pitches, count, 0.15);
    return (company){count, ctg_median(prominences, count), disorder(times_s, count),
                     spread > PITCH_RATIO, ctg_quantile(heights, count, 0.75)};
}

/* Disorder with no ectopic beats to account for it is that of clicks. */
static bool is_chaos(company bursts) {
    return bursts.count >= LONG_RHYTHM && bursts.disorder > CHAOS && !bursts.is_mixed;
}

static bool is_heart(const hearing *heard, company bursts, double max_disorder) {
    bool has_ectopics =
        bursts.is_mixed && heard->twins >= MIN_RHYTHM && heard->likeness >= IDENTICAL;
    return bursts.count >= MIN_RHYTHM && bursts.prominence >= CLEAR_PROMINENCE &&
           bursts.height * MIN_HEIGHT <= 1 && (has_ectopics || bursts.disorder <= max_disorder);
}

/* A heart may begin here, after noise or clicks, if what follows is steady. */
static bool is_amid_heart(const hearing *heard) {
    return is_heart(heard, heard->around, MAX_DISORDER) ||
           is_heart(heard, company_of(heard, heard->index, heard->end), STEADY);
}

/* Whether it has a peer close by that is not a beat, as in a flurry of noise. */
static bool is_jostled(const hearing *heard) {
    for (int64_t i = heard->first; i < heard->end; i++)
        if (i != heard->index && ctg_burst_at(heard->scan, i) != heard->last &&
            fabs(seconds_to(heard, i)) < P_REACH_S && ratio_to(heard, i) * PEER_RATIO >= 1)
            return true;
    return false;
}

/* Whether a burst like the latest beats comes within so many usual intervals of the last one. */
static bool beat_follows(const ctg_lead_judge *judge, const hearing *heard, double intervals) {
    for (int64_t i = heard->index + 1; heard->last && i < heard->end; i++) {
        const ctg_burst *next = ctg_burst_at(heard->scan, i);
        if (!(next->time_s - heard->last->time_s < intervals * heard->usual_s))
            break;
        if (is_within(heard->height * ratio_to(heard, i), PEER_RATIO) &&
            ctg_burst_prominence(heard->scan, next) >= FAIR_PROMINENCE &&
            familiarity(judge, next) >= ALIKE)
            return true;
    }
    return false;
}

/* While a heart is being followed, a beat need not have the shape of any other. */
static bool carries_on(const ctg_lead_judge *judge, const hearing *heard, bool is_usual) {
    if (judge->beat_count < MIN_RHYTHM || heard->burst->time_s - heard->last->time_s > LOCKED_S)
        return false;
    if (is_chaos(heard->around))
        return false;
    if (is_usual && heard->around.prominence >= FAIR_PROMINENCE)
        return true;
    if (judge->coherence < MIN_COHERENCE ||
        (heard->height > MAX_ODD_HEIGHT && heard->familiar < SAME))
        return false;
    if (heard->twins == 0 && heard->familiar < ALIKE && is_jostled(heard))
        return false;
    return heard->prominence >= CLEAR_PROMINENCE ||
           (heard->prominence >= FAIR_PROMINENCE && beat_follows(judge, heard, BRIDGED_INTERVALS));
}

/* Rustling makes clear bursts too, and by chance one or two that are alike. */
static bool has_recurring_shape(const hearing *heard) {
    return heard->likeness >= IDENTICAL ? heard->twins > 1 : heard->twins >= MANY_TWINS;
}

/* An odd beat among the first few, before there is a rhythm to carry on. */
static bool is_early_ectopic(const ctg_lead_judge *judge, const hearing *heard) {
    return judge->beat_count > 0 && judge->beat_count < MIN_RHYTHM &&
           heard->prominence >= FULL_PROMINENCE && heard->height <= MAX_ODD_HEIGHT;
}

static bool is_beat(const ctg_lead_judge *judge, const hearing *heard) {
    if (heard->prominence < MIN_PROMINENCE || (heard->burst->is_cut && heard->likeness < SAME))
        return false;
    bool is_clear = heard->prominence >= CLEAR_PROMINENCE;
    bool is_usual = heard->familiar >= SAME && is_within(heard->height, PEER_RATIO);
    /* Between two beats at the usual distance it is an artefact, unless a wide beat that recurs. */
    if (!(is_usual && is_clear) && beat_follows(judge, heard, SPLIT_INTERVALS))
        return is_clear && heard->twins > 0 && heard->pitch * PITCH_RATIO < 1 &&
               heard->height * PEER_RATIO >= 1;
    /* So low, and no sharper than the beats: the lead has faded, or these are P waves alone. */
    if (heard->height * (heard->twins > 0 ? fmax(heard->pitch, 1) : 1) < MIN_HEIGHT)
        return heard->familiar >= SAME && is_clear && is_amid_heart(heard);
    if (carries_on(judge, heard, is_usual))
        return true;
    return (has_recurring_shape(heard) || is_early_ectopic(judge, heard)) &&
           heard->prominence >= FAIR_PROMINENCE && is_amid_heart(heard);
}

static ctg_burst_kind classify(const ctg_lead_judge *judge, hearing *heard) {
    bool is_low = heard->height < DOUBTFUL_HEIGHT;
    if (is_low && heard->prominence < CLEAR_PROMINENCE) {
        bool may_have_faded =
            heard->height >= FADED_HEIGHT && familiarity(judge, heard->burst) >= SAME;
        return may_have_faded ? CTG_BURST_DOUBTFUL : CTG_BURST_NOTHING;
    }
    bool seems_wave = is_wave(heard);
    if (seems_wave && !is_within(heard->height, PEER_RATIO))
        return CTG_BURST_NOTHING;
    heard->familiar = familiarity(judge, heard->burst);
    if (seems_wave && heard->familiar < ALIKE)
        return CTG_BURST_NOTHING;
    compare_with_peers(heard);
    heard->around = company_of(heard, heard->first, heard->end);
    if (is_beat(judge, heard))
        return CTG_BURST_BEAT;
    return is_low && heard->familiar < ALIKE ? CTG_BURST_NOTHING : CTG_BURST_DOUBTFUL;
}

static double quality_of(const hearing *heard) {
    double shape = fmax(fmax(heard->likeness, heard->familiar), 0);
    double order = heard->around.disorder > DOUBTFUL_DISORDER ? DISORDERLY_QUALITY : 1;
    return order * shape * shape * fmin(heard->prominence / FULL_PROMINENCE, 1);
}

ctg_lead_verdict ctg_judge_burst(ctg_lead_judge *judge, int64_t index) {
    hearing heard = {
        .scan = judge->scan, .burst = ctg_burst_at(judge->scan, index), .index = index};
    heard.prominence = ctg_burst_prominence(heard.scan, heard.burst);
    find_neighbours(&heard, judge->ahead_s);
    recall_beats(judge, &heard);
    ctg_burst_kind kind = classify(judge, &heard);
    if (kind == CTG_BURST_BEAT) {
        double update = judge->beat_count ? COHERENCE_UPDATE : 1;
        judge->coherence += update * (fmax(heard.likeness, heard.familiar) - judge->coherence);
        if (judge->beat_count == CTG_RECENT_BEATS)
            forget_beats(judge, 1);
        judge->beats[judge->beat_count++] = index;
    }
    return (ctg_lead_verdict){kind, heard.aligned_s, quality_of(&heard), heard.usual_s};
}
