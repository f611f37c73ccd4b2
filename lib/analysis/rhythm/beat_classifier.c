/*
 * Classifies each beat as normal, premature or late from RR intervals alone. Rules of our own find
 * pauses, interpolated beats, long runs and irregular rhythm. Two multilayer perceptrons score
 * premature beats; the second also sees the scores that the first gave to earlier beats (stacked
 * sequential learning; Cohen and Carvalho 2005).
 */
#include "analysis/rhythm/beat_classifier.h"

#include <math.h>

#include "analysis/rhythm/reliability.h"
#include "analysis/rhythm/rr_features.h"
#include "models/premature_beats.h"

enum {
    MIN_CONTEXT = 8, /* Intervals near a beat, its own included, without which it is not judged. */
    SLOW_BEATS = 7,  /* This many long intervals in a row are a slow rhythm, not pauses. */
    LONG_RUN = 8,    /* A shorter run is left to the network, as sinus arrhythmia can give one. */
    MAX_PERIOD = 6,  /* The longest pattern, in beats, that counts as regular. */
};
/* Set by hand. ctg-accuracy(7) has the results of these rules, on MIT-BIH and on simulations. */
static const double MAX_RUN_MS = 30000; /* Then it is a sustained rhythm, not premature beats. */
static const double SHORTER_THAN_LATER = 1.05, SHORTER_THAN_EARLIER = 1.1;
static const double EARLY_SHARE = 0.98; /* Only a beat that follows a premature one may be later. */
static const double ALIKE = 1.2;        /* Ratio within which two intervals are of a kind. */
static const double ABRUPT = 1.4;       /* Ratio of an interval to the one before. */
static const double WHOLE_TOLERANCE = 0.05; /* Share by which a span may miss whole intervals. */
static const double COMPENSATION = 0.5;     /* Intervals that a premature beat adds to its pause. */

static bool has_context(const double *rr_ms) {
    int count = 0;
    for (int k = -CTG_RR_NEAR; k <= CTG_RR_NEAR && count < MIN_CONTEXT; k++)
        count += !isnan(rr_ms[k]);
    return count == MIN_CONTEXT;
}

static bool are_alike(double a_ms, double b_ms) {
    return a_ms < ALIKE * b_ms && b_ms < ALIKE * a_ms;
}

/* The more the intervals on either side differ, the less is known of those between. */
static double tolerance_between(double before_ms, double after_ms) {
    return WHOLE_TOLERANCE + (are_alike(before_ms, after_ms) ? fabs(log(before_ms / after_ms)) : 0);
}

static bool splits_an_interval(const ctg_rr_window *window) {
    const double *rr_ms = window->rr_ms + CTG_RR_CURRENT;
    double joined_ms = rr_ms[0] + rr_ms[1], beside_ms = (rr_ms[-1] + rr_ms[2]) / 2;
    return are_alike(rr_ms[-1], rr_ms[2]) &&
           fabs(joined_ms / beside_ms - 1) < tolerance_between(rr_ms[-1], rr_ms[2]) &&
           are_alike(joined_ms, exp(ctg_rr_window_level_before(window)));
}

static bool is_whole(double intervals, double tolerance) {
    return intervals > 1.5 && fabs(intervals / round(intervals) - 1) < tolerance;
}

/* True of the depth of a deceleration, which is reached by degrees, and of a lasting block. */
static bool is_in_slow_rhythm(const double *rr_ms) {
    int first = 0, last = 0;
    while (-first < SLOW_BEATS && are_alike(rr_ms[first - 1], rr_ms[0]))
        first--;
    while (last < SLOW_BEATS && are_alike(rr_ms[last + 1], rr_ms[0]))
        last++;
    bool is_gradual = last > first && rr_ms[first] < ABRUPT * rr_ms[first - 1];
    return is_gradual || last - first + 1 >= SLOW_BEATS;
}

static bool find_pause(const ctg_beat_classifier *classifier, const ctg_rr_window *window,
                       const ctg_rhythm_options *options, ctg_classified_beat *beat) {
    const double *rr_ms = window->rr_ms + CTG_RR_CURRENT;
    if (is_in_slow_rhythm(rr_ms))
        return false;
    double usual_ms =
        exp(fmax(ctg_rr_window_level_before(window), ctg_rr_window_level_after(window)));
    double allowed =
        options->pause_ratio + (classifier->last == CTG_BEAT_PREMATURE ? COMPENSATION : 0);
    if (!(rr_ms[0] > allowed * usual_ms))
        return false;

    double tolerance = tolerance_between(rr_ms[-1], rr_ms[1]);
    double beside_ms = are_alike(rr_ms[-1], rr_ms[1]) ? (rr_ms[-1] + rr_ms[1]) / 2 : usual_ms;
    bool may_be_missed =
        is_whole(rr_ms[0] / usual_ms, tolerance) || is_whole(rr_ms[0] / beside_ms, tolerance);
    /* Good beats on both sides prove nothing: the one between may lie under the mother's. */
    beat->class = may_be_missed && !options->trust_beats ? CTG_BEAT_MAYBE_MISSED : CTG_BEAT_LATE;
    beat->usual_ms = usual_ms;
    return true;
}

/* A step from a slow rate up to a normal one, as when a block ends, is no premature beat. */
static bool may_be_premature(const double *rr_ms, double fast_ms) {
    double later_ms = fmax(rr_ms[1], fmax(rr_ms[2], rr_ms[3]));
    double earlier_ms = fmax(rr_ms[-1], rr_ms[-2]);
    return later_ms > SHORTER_THAN_LATER * rr_ms[0] ||
           (earlier_ms > SHORTER_THAN_EARLIER * rr_ms[0] && rr_ms[0] < fast_ms);
}

static bool starts_long_run(const double *rr_ms, double share, double limit_ms) {
    for (int k = 0; k < LONG_RUN; k++)
        if (rr_ms[k] >= limit_ms)
            return false;
    return fmax(rr_ms[0], rr_ms[1]) < share * rr_ms[-1];
}

static double probability(const ctg_network *network, const float *inputs) {
    return 1 / (1 + exp(-(double)ctg_network_run(network, inputs)));
}

/* `first_score` is set to the first network's, which the history is to be given for this beat. */
static double premature_score(const ctg_rr_window *window, const ctg_beat_history *history,
                              double *first_score) {
    _Static_assert(CTG_PREMATURE_INPUTS == CTG_RR_WINDOW_FEATURES + CTG_BEAT_HISTORY_FEATURES,
                   "the networks must take these features");
    const double *log_rr = window->log_rr + CTG_RR_CURRENT;
    float inputs[CTG_PREMATURE_INPUTS];
    ctg_rr_window_features(window, inputs);
    ctg_beat_history_features(history, log_rr[0], log_rr[1], inputs + CTG_RR_WINDOW_FEATURES);
    *first_score = probability(&ctg_premature_networks[0], inputs);
    return probability(&ctg_premature_networks[1], inputs);
}

/* Deep in a long run the network sees only fast beats, so a rule starts and carries those. */
static bool is_premature(ctg_beat_classifier *classifier, const ctg_rr_window *window,
                         const ctg_rhythm_options *options, ctg_classified_beat *beat) {
    const double *rr_ms = window->rr_ms + CTG_RR_CURRENT;
    double fast_ms = 60000 / options->episodes.tachycardia_bpm;
    bool is_in_run = classifier->run_ms > 0, is_candidate = may_be_premature(rr_ms, fast_ms);
    if (!is_in_run && !is_candidate)
        return false;
    if (!is_in_run)
        classifier->usual_ms = exp(ctg_rr_window_level_before(window));
    beat->usual_ms = classifier->usual_ms;
    double score =
        is_candidate ? premature_score(window, &classifier->history, &beat->first_score) : NAN;
    bool is_early = rr_ms[0] < EARLY_SHARE * fmax(rr_ms[-1], classifier->usual_ms);
    if (score >= options->premature_score && (is_in_run || is_early)) {
        beat->score = score;
        return true;
    }
    if (isnan(classifier->usual_ms))
        return false;
    double limit_ms = fmin(options->run_share * classifier->usual_ms, fast_ms);
    return is_in_run ? rr_ms[0] < limit_ms && classifier->run_ms < MAX_RUN_MS
                     : starts_long_run(rr_ms, options->run_share, limit_ms);
}

/* Most intervals differ from the one before, and no pattern brings them back. */
static bool is_irregular(const double *log_rr, double share) {
    double limit = log1p(share);
    for (int lag = 1; lag <= MAX_PERIOD; lag++) {
        int pairs = 0, unlike = 0;
        for (int k = lag - CTG_RR_NEAR; k <= CTG_RR_NEAR; k++) {
            double difference = fabs(log_rr[k] - log_rr[k - lag]);
            pairs += !isnan(difference);
            unlike += difference > limit;
        }
        if (pairs < MIN_CONTEXT || 2 * unlike < pairs)
            return false;
    }
    return true;
}

static void classify(ctg_beat_classifier *classifier, const ctg_rr_window *window,
                     const ctg_rhythm_options *options, ctg_classified_beat *beat) {
    beat->is_irregular = is_irregular(window->log_rr + CTG_RR_CURRENT, options->irregular_share);
    beat->is_interpolated = !beat->is_irregular && splits_an_interval(window);
    if (beat->is_interpolated) {
        beat->class = options->trust_beats ? CTG_BEAT_PREMATURE : CTG_BEAT_MAYBE_EXTRA;
        beat->usual_ms = exp(ctg_rr_window_level_before(window));
    } else if (!find_pause(classifier, window, options, beat)) {
        beat->class =
            is_premature(classifier, window, options, beat) ? CTG_BEAT_PREMATURE : CTG_BEAT_NORMAL;
    }
}

ctg_classified_beat ctg_classify_beat(ctg_beat_classifier *classifier, const ctg_rr_window *window,
                                      const ctg_rhythm_options *options) {
    const double *rr_ms = window->rr_ms + CTG_RR_CURRENT;
    ctg_classified_beat beat = {
        .time_s = window->time_s[CTG_RR_CURRENT],
        .start_s = window->time_s[CTG_RR_CURRENT - 1],
        .rr_ms = rr_ms[0],
        .usual_ms = NAN,
        .score = NAN,
        .quality = fmin(window->quality[CTG_RR_CURRENT - 1], window->quality[CTG_RR_CURRENT])};
    bool is_trusted = options->trust_beats || options->min_quality == 0;
    ctg_reliability reliability = is_trusted ? CTG_RELIABLE : ctg_beat_reliability(window);
    beat.is_doubtful = reliability != CTG_RELIABLE && !isnan(rr_ms[0]);
    /* Beside a gap or a poor beat, an odd interval is more likely the detector's than the heart's.
     */
    if (classifier->last == CTG_BEAT_MAYBE_EXTRA || reliability == CTG_UNRELIABLE)
        beat.rr_ms = NAN;
    else if (beat.is_doubtful)
        beat.class = CTG_BEAT_UNCLASSIFIED;
    else if (classifier->was_interpolated)
        beat.class = CTG_BEAT_NORMAL;
    else if (!isnan(rr_ms[-1] + rr_ms[0] + rr_ms[1]) && has_context(rr_ms))
        classify(classifier, window, options, &beat);

    if (beat.class == CTG_BEAT_MAYBE_EXTRA || beat.class == CTG_BEAT_MAYBE_MISSED)
        beat.rr_ms = NAN;
    classifier->run_ms = beat.class == CTG_BEAT_PREMATURE ? classifier->run_ms + rr_ms[0] : 0;
    ctg_beat_history_push(&classifier->history, window->log_rr[CTG_RR_CURRENT], beat.first_score);
    classifier->last = beat.class;
    classifier->was_interpolated = beat.is_interpolated;
    return beat;
}
