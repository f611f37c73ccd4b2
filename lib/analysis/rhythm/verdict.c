#include "analysis/rhythm/verdict.h"

#include <math.h>

#include "analysis/rhythm/network.h"
#include "analysis/rhythm/reliability.h"

enum {
    MIN_CONTEXT = 8, /* Intervals near a beat, its own included, without which it is not judged. */
    SLOW_BEATS = 7,  /* This many long intervals in a row are a slow rhythm, not pauses. */
    LONG_RUN = 8,    /* A shorter run is left to the network, as sinus arrhythmia can give one. */
    MAX_PERIOD = 6,  /* The longest pattern, in beats, that counts as order. */
};
static const double MAX_RUN_MS = 30000; /* Then it is a sustained rhythm, not premature beats. */
static const double SHORTER_THAN_LATER = 1.05, SHORTER_THAN_EARLIER = 1.1;
static const double EARLY_SHARE = 0.98; /* Only a beat that follows a premature one may be later. */
static const double ALIKE = 1.2;        /* Ratio within which two intervals are of a kind. */
static const double ABRUPT = 1.4;       /* Ratio of an interval to the one before. */
static const double WHOLE_TOLERANCE = 0.05; /* Share by which a span may miss whole intervals. */
static const double COMPENSATION = 0.5;     /* Intervals that a premature beat adds to its pause. */

static bool has_context(const double *rr_ms) {
    int count = 0;
    for (int k = -CTG_NEAR; k <= CTG_NEAR && count < MIN_CONTEXT; k++)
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

static bool splits_an_interval(const ctg_window *window) {
    const double *rr_ms = window->rr_ms + CTG_OWN;
    double joined_ms = rr_ms[0] + rr_ms[1], beside_ms = (rr_ms[-1] + rr_ms[2]) / 2;
    return are_alike(rr_ms[-1], rr_ms[2]) &&
           fabs(joined_ms / beside_ms - 1) < tolerance_between(rr_ms[-1], rr_ms[2]) &&
           are_alike(joined_ms, exp(ctg_window_level_before(window)));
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

static bool find_pause(const ctg_judge *judge, const ctg_window *window,
                       const ctg_rhythm_options *options, ctg_beat_verdict *verdict) {
    const double *rr_ms = window->rr_ms + CTG_OWN;
    if (is_in_slow_rhythm(rr_ms))
        return false;
    double usual_ms = exp(fmax(ctg_window_level_before(window), ctg_window_level_after(window)));
    double allowed = options->pause_ratio + (judge->last == CTG_BEAT_PREMATURE ? COMPENSATION : 0);
    if (!(rr_ms[0] > allowed * usual_ms))
        return false;

    double tolerance = tolerance_between(rr_ms[-1], rr_ms[1]);
    double beside_ms = are_alike(rr_ms[-1], rr_ms[1]) ? (rr_ms[-1] + rr_ms[1]) / 2 : usual_ms;
    bool may_be_missed =
        is_whole(rr_ms[0] / usual_ms, tolerance) || is_whole(rr_ms[0] / beside_ms, tolerance);
    /* Good beats on both sides prove nothing: the one between may lie under the mother's. */
    verdict->class = may_be_missed && !options->trust_beats ? CTG_BEAT_MAYBE_MISSED : CTG_BEAT_LATE;
    verdict->usual_ms = usual_ms;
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

/* Deep in a long run the network sees only fast beats, so a rule starts and carries those. */
static bool is_premature(ctg_judge *judge, const ctg_window *window,
                         const ctg_rhythm_options *options, ctg_beat_verdict *verdict) {
    const double *rr_ms = window->rr_ms + CTG_OWN;
    double fast_ms = 60000 / options->episodes.tachycardia_bpm;
    bool is_in_run = judge->run_ms > 0, is_candidate = may_be_premature(rr_ms, fast_ms);
    if (!is_in_run && !is_candidate)
        return false;
    if (!is_in_run)
        judge->usual_ms = exp(ctg_window_level_before(window));
    verdict->usual_ms = judge->usual_ms;
    double score =
        is_candidate ? ctg_premature_score(window, &judge->history, &verdict->first_score) : NAN;
    bool is_early = rr_ms[0] < EARLY_SHARE * fmax(rr_ms[-1], judge->usual_ms);
    if (score >= options->premature_score && (is_in_run || is_early)) {
        verdict->score = score;
        return true;
    }
    if (isnan(judge->usual_ms))
        return false;
    double limit_ms = fmin(options->run_share * judge->usual_ms, fast_ms);
    return is_in_run ? rr_ms[0] < limit_ms && judge->run_ms < MAX_RUN_MS
                     : starts_long_run(rr_ms, options->run_share, limit_ms);
}

/* Most intervals differ from the one before, and no pattern brings them back. */
static bool is_amid_disorder(const double *log_rr, double share) {
    double limit = log1p(share);
    for (int lag = 1; lag <= MAX_PERIOD; lag++) {
        int pairs = 0, unlike = 0;
        for (int k = lag - CTG_NEAR; k <= CTG_NEAR; k++) {
            double difference = fabs(log_rr[k] - log_rr[k - lag]);
            pairs += !isnan(difference);
            unlike += difference > limit;
        }
        if (pairs < MIN_CONTEXT || 2 * unlike < pairs)
            return false;
    }
    return true;
}

static void classify(ctg_judge *judge, const ctg_window *window, const ctg_rhythm_options *options,
                     ctg_beat_verdict *verdict) {
    verdict->is_amid_disorder =
        is_amid_disorder(window->log_rr + CTG_OWN, options->irregular_share);
    verdict->is_interpolated = !verdict->is_amid_disorder && splits_an_interval(window);
    if (verdict->is_interpolated) {
        verdict->class = options->trust_beats ? CTG_BEAT_PREMATURE : CTG_BEAT_MAYBE_EXTRA;
        verdict->usual_ms = exp(ctg_window_level_before(window));
    } else if (!find_pause(judge, window, options, verdict)) {
        verdict->class =
            is_premature(judge, window, options, verdict) ? CTG_BEAT_PREMATURE : CTG_BEAT_NORMAL;
    }
}

ctg_beat_verdict ctg_judge_beat(ctg_judge *judge, const ctg_window *window,
                                const ctg_rhythm_options *options) {
    const double *rr_ms = window->rr_ms + CTG_OWN;
    ctg_beat_verdict verdict = {.time_s = window->time_s[CTG_OWN],
                                .start_s = window->time_s[CTG_OWN - 1],
                                .rr_ms = rr_ms[0],
                                .usual_ms = NAN,
                                .score = NAN,
                                .quality =
                                    fmin(window->quality[CTG_OWN - 1], window->quality[CTG_OWN])};
    bool is_trusted = options->trust_beats || options->min_quality == 0;
    ctg_reliability reliability = is_trusted ? CTG_RELIABLE : ctg_beat_reliability(window);
    verdict.is_doubtful = reliability != CTG_RELIABLE && !isnan(rr_ms[0]);
    /* Beside a gap or a poor beat, an odd interval is more likely the detector's than the heart's.
     */
    if (judge->last == CTG_BEAT_MAYBE_EXTRA || reliability == CTG_UNRELIABLE)
        verdict.rr_ms = NAN;
    else if (verdict.is_doubtful)
        verdict.class = CTG_BEAT_UNJUDGED;
    else if (judge->was_interpolated)
        verdict.class = CTG_BEAT_NORMAL;
    else if (!isnan(rr_ms[-1] + rr_ms[0] + rr_ms[1]) && has_context(rr_ms))
        classify(judge, window, options, &verdict);

    if (verdict.class == CTG_BEAT_MAYBE_EXTRA || verdict.class == CTG_BEAT_MAYBE_MISSED)
        verdict.rr_ms = NAN;
    judge->run_ms = verdict.class == CTG_BEAT_PREMATURE ? judge->run_ms + rr_ms[0] : 0;
    ctg_history_push(&judge->history, window->log_rr[CTG_OWN], verdict.first_score);
    judge->last = verdict.class;
    judge->was_interpolated = verdict.is_interpolated;
    return verdict;
}
