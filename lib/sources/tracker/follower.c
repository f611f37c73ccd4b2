/*
 *              ┌─▶ scout ── slow rate ──┬──────────────────┐
 *   envelopes ─┼───────────────────▶ canceller ─▶ beneath ─┼─▶ arbiter ─▶ rows ─▶ timing ─▶ beats
 *              └─────────────────────────────────▶ plain ──┘
 *
 * The scout runs ahead. The other two meters run in step, so that their rows come out together.
 */
#include "sources/tracker/follower.h"

#include "sources/tracker/arbiter.h"
#include "sources/tracker/canceller.h"
#include "sources/tracker/caveats.h"
#include "sources/tracker/timing.h"

enum {
    HINDSIGHT_ROWS = 48,
    LIVE_HINDSIGHT_ROWS = 3,
    SCOUT_HINDSIGHT_ROWS = 32,
    FORESIGHT_ROWS = 120,
    BRIDGED_ROWS =
        5, /* An odd beat may cost this many rows, through which beats are still sought. */
};

static const double SLOWEST_BPM = 5;
/* The scout hears the envelopes smoothed over 0.2 s, which keeps an artery's broad pulse and little
 * of a fetal heart's short bursts. The gain restores about unit variance. */
static const float BLUR_UPDATE = 0.025F;
static const float BLUR_GAIN = 4.0F;
/* Keeps running figures from decaying into slow subnormal numbers. */
static const float TINY = 1e-12F;
/* A rate this many times the last, or as many times less, is another heart's. */
static const double OTHER_HEART_RATIO = 1.3;

struct ctg_follower {
    const ctg_method_setup *setup;
    ctg_meter *scout, *plain, *beneath;
    ctg_canceller *canceller;
    ctg_arbiter *arbiter;
    ctg_timing *timing;
    ctg_caveats caveats;
    ctg_frame_history envelopes, rest;
    int64_t lead;     /* How many frames the scout runs ahead. */
    double *slow_bpm; /* What the scout heard, in a ring of `kept` rows. */
    int64_t kept, rows_scouted, rows_heard, rows_done;
    int64_t quiet_frames; /* Since a slow rhythm was last cancelled. */
    bool resting;         /* `beneath` would only repeat `plain`, and is passed by. */
    ctg_ruling last_ok;
    int64_t rows_since_ok;
    ctg_frame blurred;
};

static bool make_meters(ctg_follower *follower, const ctg_pulse_profile *profile,
                        ctg_error *error) {
    const ctg_analysis *analysis = &follower->setup->analysis;
    ctg_search whole = {.min_bpm = analysis->min_bpm,
                        .max_bpm = analysis->max_bpm,
                        .hindsight = analysis->live ? LIVE_HINDSIGHT_ROWS : HINDSIGHT_ROWS,
                        .live = analysis->live,
                        .doubling = &ctg_trained_doubling};
    ctg_search slow = {.min_bpm = CTG_MOTHER_MIN_BPM,
                       .max_bpm = CTG_MOTHER_MAX_BPM,
                       .hindsight = analysis->live ? 0 : SCOUT_HINDSIGHT_ROWS,
                       .live = analysis->live,
                       .ignores_faster = true};
    ctg_pulse_profile mother = ctg_profile_for(*profile, CTG_ADULT);
    follower->plain = ctg_meter_new(profile, &whole, error);
    follower->beneath = ctg_meter_new(profile, &whole, error);
    follower->scout = ctg_meter_new(&mother, &slow, error);
    return follower->plain && follower->beneath && follower->scout;
}

static bool make_stages(ctg_follower *follower, const ctg_pulse_profile *profile,
                        ctg_error *error) {
    if (!make_meters(follower, profile, error))
        return false;
    const ctg_analysis *analysis = &follower->setup->analysis;
    int foresight = analysis->live ? 0 : FORESIGHT_ROWS;
    follower->lead = analysis->live ? 0 : ctg_meter_delay(follower->scout);
    int64_t waiting = follower->lead + ctg_meter_delay(follower->plain) + CTG_CANCELLER_BLOCK;
    int64_t longest = llround(60 * CTG_FRAME_HZ / analysis->min_bpm);
    int64_t frames = waiting + (int64_t)foresight * CTG_FRAMES_PER_ROW + 3 * longest +
                     CTG_TIMING_LOOKBACK + CTG_CANCELLER_MAX_PERIOD;
    follower->kept = waiting / CTG_FRAMES_PER_ROW + 2;
    follower->slow_bpm = ctg_allocate((size_t)follower->kept, sizeof(double), error);
    follower->canceller = ctg_canceller_new(error);
    follower->arbiter = ctg_arbiter_new(profile, foresight, error);
    follower->timing = ctg_timing_new(error);
    return follower->slow_bpm && follower->canceller && follower->arbiter && follower->timing &&
           ctg_frame_history_init(&follower->envelopes, frames, error) &&
           ctg_frame_history_init(&follower->rest, frames, error);
}

ctg_follower *ctg_follower_new(const ctg_pulse_profile *profile, const ctg_method_setup *setup,
                               ctg_error *error) {
    if (!(setup->analysis.min_bpm >= SLOWEST_BPM)) {
        ctg_error_set(error, 0, "cannot track rates below %g a minute", SLOWEST_BPM);
        return NULL;
    }
    ctg_follower *follower = ctg_allocate(1, sizeof *follower, error);
    if (!follower)
        return NULL;
    follower->setup = setup;
    follower->rows_since_ok = BRIDGED_ROWS;
    follower->caveats = (ctg_caveats){
        .warnings = setup->warnings, .origin_s = setup->origin_s, .is_live = setup->analysis.live};
    if (make_stages(follower, profile, error))
        return follower;
    ctg_follower_free(follower);
    return NULL;
}

void ctg_follower_free(ctg_follower *follower) {
    if (!follower)
        return;
    ctg_meter_free(follower->scout);
    ctg_meter_free(follower->plain);
    ctg_meter_free(follower->beneath);
    ctg_canceller_free(follower->canceller);
    ctg_arbiter_free(follower->arbiter);
    ctg_timing_free(follower->timing);
    ctg_frame_history_clear(&follower->envelopes);
    ctg_frame_history_clear(&follower->rest);
    free(follower->slow_bpm);
    free(follower);
}

int64_t ctg_follower_rows(const ctg_follower *follower) {
    return follower->rows_done;
}

void ctg_follower_finish(ctg_follower *follower) {
    ctg_caveats_finish(&follower->caveats);
}

/* Live, the scout has not reached the newest rows, and its latest stands for them. */
static double slow_bpm_at(const ctg_follower *follower, int64_t row) {
    int64_t known = row < follower->rows_scouted ? row : follower->rows_scouted - 1;
    return known < 0 ? NAN : follower->slow_bpm[known % follower->kept];
}

static bool time_beats(ctg_follower *follower, int64_t row, const ctg_ruling *ruling,
                       ctg_error *error) {
    double bpm = ruling->row.fhr_bpm, last_bpm = follower->last_ok.row.fhr_bpm;
    if (bpm > last_bpm * OTHER_HEART_RATIO || bpm * OTHER_HEART_RATIO < last_bpm)
        ctg_timing_forget(follower->timing);
    if (ruling->row.status == CTG_STATUS_OK) {
        follower->last_ok = *ruling;
        follower->rows_since_ok = 0;
    } else if (++follower->rows_since_ok <= BRIDGED_ROWS && ruling->row.status == CTG_STATUS_LOST) {
        ruling = &follower->last_ok;
    }
    const ctg_frame_history *envelopes =
        ruling->beside_mother ? &follower->rest : &follower->envelopes;
    return ctg_timing_step(follower->timing, envelopes, row,
                           60 * CTG_FRAME_HZ / ruling->row.fhr_bpm, ruling->beat_trust,
                           follower->setup->beats, error);
}

static bool finish_row(ctg_follower *follower, const ctg_ruling *ruling, ctg_error *error) {
    const ctg_method_setup *setup = follower->setup;
    int64_t row = follower->rows_done++;
    ctg_caveats_add(&follower->caveats, ruling);
    return (!setup->trace || ctg_trace_append(setup->trace, &ruling->row, error)) &&
           (!setup->beats || time_beats(follower, row, ruling, error));
}

static bool hear_frame(ctg_follower *follower, int64_t index, ctg_error *error) {
    ctg_hearing hearing = {.beneath = {.bpm = NAN, .other_bpm = NAN}};
    ctg_frame whole = ctg_frame_history_frame(&follower->envelopes, index);
    ctg_frame rest = ctg_frame_history_frame(&follower->rest, index);
    if (!follower->resting)
        ctg_meter_step(follower->beneath, &rest, &hearing.beneath);
    if (!ctg_meter_step(follower->plain, &whole, &hearing.plain))
        return true;
    hearing.slow_bpm = slow_bpm_at(follower, follower->rows_heard++);
    ctg_ruling ruling;
    return !ctg_arbiter_step(follower->arbiter, &hearing, &ruling) ||
           finish_row(follower, &ruling, error);
}

static bool hear_block(ctg_follower *follower, ctg_error *error) {
    int64_t first = follower->rest.count;
    double slow_bpm = slow_bpm_at(follower, (first + CTG_CANCELLER_BLOCK) / CTG_FRAMES_PER_ROW);
    ctg_canceller_step(follower->canceller, &follower->envelopes, 60 * CTG_FRAME_HZ / slow_bpm,
                       &follower->rest);
    /* A rest lasts whole rows, to keep step, and begins once no row that matters is waiting. */
    follower->quiet_frames = isnan(slow_bpm) ? follower->quiet_frames + CTG_CANCELLER_BLOCK : 0;
    if (first % CTG_FRAMES_PER_ROW == 0)
        follower->resting = follower->quiet_frames > 2 * ctg_meter_delay(follower->beneath);
    for (int64_t index = first; index < follower->rest.count; index++)
        if (!hear_frame(follower, index, error))
            return false;
    return true;
}

static ctg_frame blur(ctg_follower *follower, const ctg_frame *frame) {
    if (ctg_frame_is_missing(frame))
        return *frame;
    for (size_t b = 0; b < CTG_BANDS; b++)
        follower->blurred.band[b] +=
            BLUR_UPDATE * (BLUR_GAIN * frame->band[b] - follower->blurred.band[b] + TINY);
    return follower->blurred;
}

bool ctg_follower_push(ctg_follower *follower, const ctg_frame *envelopes, ctg_error *error) {
    ctg_frame_history_add(&follower->envelopes, envelopes);
    ctg_reading slow;
    ctg_frame blurred = blur(follower, envelopes);
    if (follower->setup->analysis.subject != CTG_ADULT &&
        ctg_meter_step(follower->scout, &blurred, &slow))
        follower->slow_bpm[follower->rows_scouted++ % follower->kept] = slow.bpm;
    int64_t unheard = follower->envelopes.count - follower->rest.count;
    return unheard < follower->lead + CTG_CANCELLER_BLOCK || hear_block(follower, error);
}
