/*
 * Estimates the fetal rate in a mixture of two hearts: once in the envelopes as they are, and once
 * in the residual after the mother's pulse is cancelled. A classifier then chooses, row by row.
 *
 *              ┌─▶ maternal ── her rate ──┬──────────────────┐
 *   envelopes ─┼──────────────────▶ comb filter ─▶ residual ─┼─▶ classifier ─▶ rows ─▶ beat timing
 *              └─────────────────────────────────▶ mixture ──┘
 *
 * The maternal estimator runs ahead. The other two run in step, so that their rows come out
 * together. The constants were set on simulated Doppler and nine real clips.
 */
#include "sources/tracker/envelope_tracker.h"

#include "sources/tracker/beat_timing.h"
#include "sources/tracker/comb_filter.h"
#include "sources/tracker/heart_classifier.h"
#include "sources/tracker/rate_warnings.h"

enum {
    DECISION_LAG_ROWS = 48,
    LIVE_DECISION_LAG_ROWS = 3,
    MATERNAL_DECISION_LAG_ROWS = 32,
    LOOK_AHEAD_ROWS = 120,
    BRIDGED_ROWS =
        5, /* An odd beat may cost this many rows, through which beats are still sought. */
};

static const double SLOWEST_BPM = 5;
/* The maternal estimator hears the envelopes smoothed over 0.2 s, which keeps an artery's broad
 * pulse and little of a fetal heart's short bursts. The gain restores about unit variance. */
static const float SMOOTHING_UPDATE = 0.025F;
static const float SMOOTHING_GAIN = 4.0F;
/* Keeps running figures from decaying into slow subnormal numbers. */
static const float TINY = 1e-12F;
/* A rate this many times the last, or as many times less, is another heart's. */
static const double OTHER_HEART_RATIO = 1.3;

struct ctg_envelope_tracker {
    const ctg_method_setup *setup;
    ctg_rate_estimator *maternal, *mixture, *residual;
    ctg_comb_filter *comb;
    ctg_heart_classifier *classifier;
    ctg_beat_timer *timing;
    ctg_rate_warnings pending;
    ctg_frame_history envelopes, residual_frames;
    int64_t lead;     /* How many frames the maternal estimator runs ahead. */
    double *slow_bpm; /* What the maternal estimator heard, in a ring of `kept` rows. */
    int64_t kept, maternal_rows, rows_estimated, rows_done;
    int64_t quiet_frames; /* Since a slow rhythm was last cancelled. */
    bool skips_residual;  /* `residual` would only repeat `mixture`, and is passed by. */
    ctg_classified_row last_ok;
    int64_t rows_since_ok;
    ctg_frame smoothed;
};

static bool make_estimators(ctg_envelope_tracker *tracker, const ctg_pulse_profile *profile,
                            ctg_error *error) {
    const ctg_analysis *analysis = &tracker->setup->analysis;
    ctg_rate_search whole = {.min_bpm = analysis->min_bpm,
                             .max_bpm = analysis->max_bpm,
                             .decision_lag =
                                 analysis->live ? LIVE_DECISION_LAG_ROWS : DECISION_LAG_ROWS,
                             .live = analysis->live,
                             .doubling = &ctg_trained_doubling};
    ctg_rate_search slow = {.min_bpm = CTG_MOTHER_MIN_BPM,
                            .max_bpm = CTG_MOTHER_MAX_BPM,
                            .decision_lag = analysis->live ? 0 : MATERNAL_DECISION_LAG_ROWS,
                            .live = analysis->live,
                            .ignores_faster = true};
    ctg_pulse_profile mother = ctg_profile_for(*profile, CTG_ADULT);
    tracker->mixture = ctg_rate_estimator_new(profile, &whole, error);
    tracker->residual = ctg_rate_estimator_new(profile, &whole, error);
    tracker->maternal = ctg_rate_estimator_new(&mother, &slow, error);
    return tracker->mixture && tracker->residual && tracker->maternal;
}

static bool make_stages(ctg_envelope_tracker *tracker, const ctg_pulse_profile *profile,
                        ctg_error *error) {
    if (!make_estimators(tracker, profile, error))
        return false;
    const ctg_analysis *analysis = &tracker->setup->analysis;
    int look_ahead = analysis->live ? 0 : LOOK_AHEAD_ROWS;
    tracker->lead = analysis->live ? 0 : ctg_rate_estimator_delay(tracker->maternal);
    int64_t waiting = tracker->lead + ctg_rate_estimator_delay(tracker->mixture) + CTG_COMB_BLOCK;
    int64_t longest = llround(60 * CTG_FRAME_HZ / analysis->min_bpm);
    int64_t frames = waiting + (int64_t)look_ahead * CTG_FRAMES_PER_ROW + 3 * longest +
                     CTG_TIMING_LOOKBACK + CTG_COMB_MAX_PERIOD;
    tracker->kept = waiting / CTG_FRAMES_PER_ROW + 2;
    tracker->slow_bpm = ctg_allocate((size_t)tracker->kept, sizeof(double), error);
    tracker->comb = ctg_comb_filter_new(error);
    tracker->classifier = ctg_heart_classifier_new(profile, look_ahead, error);
    tracker->timing = ctg_beat_timer_new(error);
    return tracker->slow_bpm && tracker->comb && tracker->classifier && tracker->timing &&
           ctg_frame_history_init(&tracker->envelopes, frames, error) &&
           ctg_frame_history_init(&tracker->residual_frames, frames, error);
}

ctg_envelope_tracker *ctg_envelope_tracker_new(const ctg_pulse_profile *profile,
                                               const ctg_method_setup *setup, ctg_error *error) {
    if (!(setup->analysis.min_bpm >= SLOWEST_BPM)) {
        ctg_error_set(error, 0, "cannot track rates below %g a minute", SLOWEST_BPM);
        return NULL;
    }
    ctg_envelope_tracker *tracker = ctg_allocate(1, sizeof *tracker, error);
    if (!tracker)
        return NULL;
    tracker->setup = setup;
    tracker->rows_since_ok = BRIDGED_ROWS;
    tracker->pending = (ctg_rate_warnings){
        .warnings = setup->warnings, .origin_s = setup->origin_s, .is_live = setup->analysis.live};
    if (make_stages(tracker, profile, error))
        return tracker;
    ctg_envelope_tracker_free(tracker);
    return NULL;
}

void ctg_envelope_tracker_free(ctg_envelope_tracker *tracker) {
    if (!tracker)
        return;
    ctg_rate_estimator_free(tracker->maternal);
    ctg_rate_estimator_free(tracker->mixture);
    ctg_rate_estimator_free(tracker->residual);
    ctg_comb_filter_free(tracker->comb);
    ctg_heart_classifier_free(tracker->classifier);
    ctg_beat_timer_free(tracker->timing);
    ctg_frame_history_clear(&tracker->envelopes);
    ctg_frame_history_clear(&tracker->residual_frames);
    free(tracker->slow_bpm);
    free(tracker);
}

int64_t ctg_envelope_tracker_rows(const ctg_envelope_tracker *tracker) {
    return tracker->rows_done;
}

void ctg_envelope_tracker_finish(ctg_envelope_tracker *tracker) {
    ctg_rate_warnings_finish(&tracker->pending);
}

/* Live, the maternal estimator has not reached the newest rows, and its latest stands for them. */
static double slow_bpm_at(const ctg_envelope_tracker *tracker, int64_t row) {
    int64_t known = row < tracker->maternal_rows ? row : tracker->maternal_rows - 1;
    return known < 0 ? NAN : tracker->slow_bpm[known % tracker->kept];
}

static bool time_beats(ctg_envelope_tracker *tracker, int64_t row,
                       const ctg_classified_row *classified, ctg_error *error) {
    double bpm = classified->row.fhr_bpm, last_bpm = tracker->last_ok.row.fhr_bpm;
    if (bpm > last_bpm * OTHER_HEART_RATIO || bpm * OTHER_HEART_RATIO < last_bpm)
        ctg_beat_timer_forget(tracker->timing);
    if (classified->row.status == CTG_STATUS_OK) {
        tracker->last_ok = *classified;
        tracker->rows_since_ok = 0;
    } else if (++tracker->rows_since_ok <= BRIDGED_ROWS &&
               classified->row.status == CTG_STATUS_LOST) {
        classified = &tracker->last_ok;
    }
    const ctg_frame_history *envelopes =
        classified->beside_mother ? &tracker->residual_frames : &tracker->envelopes;
    return ctg_beat_timer_step(tracker->timing, envelopes, row,
                               60 * CTG_FRAME_HZ / classified->row.fhr_bpm,
                               classified->beat_quality, tracker->setup->beats, error);
}

static bool finish_row(ctg_envelope_tracker *tracker, const ctg_classified_row *classified,
                       ctg_error *error) {
    const ctg_method_setup *setup = tracker->setup;
    int64_t row = tracker->rows_done++;
    ctg_rate_warnings_add(&tracker->pending, classified);
    return (!setup->trace || ctg_trace_append(setup->trace, &classified->row, error)) &&
           (!setup->beats || time_beats(tracker, row, classified, error));
}

static bool estimate_frame(ctg_envelope_tracker *tracker, int64_t index, ctg_error *error) {
    ctg_row_estimates estimates = {.residual = {.bpm = NAN, .other_bpm = NAN}};
    ctg_frame whole = ctg_frame_history_frame(&tracker->envelopes, index);
    ctg_frame residual_frames = ctg_frame_history_frame(&tracker->residual_frames, index);
    if (!tracker->skips_residual)
        ctg_rate_estimator_step(tracker->residual, &residual_frames, &estimates.residual);
    if (!ctg_rate_estimator_step(tracker->mixture, &whole, &estimates.mixture))
        return true;
    estimates.slow_bpm = slow_bpm_at(tracker, tracker->rows_estimated++);
    ctg_classified_row classified;
    return !ctg_heart_classifier_step(tracker->classifier, &estimates, &classified) ||
           finish_row(tracker, &classified, error);
}

static bool estimate_block(ctg_envelope_tracker *tracker, ctg_error *error) {
    int64_t first = tracker->residual_frames.ring.count;
    double slow_bpm = slow_bpm_at(tracker, (first + CTG_COMB_BLOCK) / CTG_FRAMES_PER_ROW);
    ctg_comb_filter_step(tracker->comb, &tracker->envelopes, 60 * CTG_FRAME_HZ / slow_bpm,
                         &tracker->residual_frames);
    /* A rest lasts whole rows, to keep step, and begins once no row that matters is waiting. */
    tracker->quiet_frames = isnan(slow_bpm) ? tracker->quiet_frames + CTG_COMB_BLOCK : 0;
    if (first % CTG_FRAMES_PER_ROW == 0)
        tracker->skips_residual =
            tracker->quiet_frames > 2 * ctg_rate_estimator_delay(tracker->residual);
    for (int64_t index = first; index < tracker->residual_frames.ring.count; index++)
        if (!estimate_frame(tracker, index, error))
            return false;
    return true;
}

static ctg_frame smooth(ctg_envelope_tracker *tracker, const ctg_frame *frame) {
    if (ctg_frame_is_missing(frame))
        return *frame;
    for (size_t b = 0; b < CTG_BANDS; b++)
        tracker->smoothed.band[b] +=
            SMOOTHING_UPDATE * (SMOOTHING_GAIN * frame->band[b] - tracker->smoothed.band[b] + TINY);
    return tracker->smoothed;
}

bool ctg_envelope_tracker_push(ctg_envelope_tracker *tracker, const ctg_frame *envelopes,
                               ctg_error *error) {
    ctg_frame_history_add(&tracker->envelopes, envelopes);
    ctg_rate_estimate slow;
    ctg_frame smoothed = smooth(tracker, envelopes);
    if (tracker->setup->analysis.subject != CTG_ADULT &&
        ctg_rate_estimator_step(tracker->maternal, &smoothed, &slow))
        tracker->slow_bpm[tracker->maternal_rows++ % tracker->kept] = slow.bpm;
    int64_t waiting = tracker->envelopes.ring.count - tracker->residual_frames.ring.count;
    return waiting < tracker->lead + CTG_COMB_BLOCK || estimate_block(tracker, error);
}
