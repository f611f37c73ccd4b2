#include "sources/doppler/track.h"

#include "core/array.h"
#include "sources/tracker/envelope_tracker.h"
#include "sources/tracker/envelopes.h"
#include "sources/tracker/filter_bank.h"

typedef struct {
    ctg_filter_bank *bands;
    ctg_envelopes *enveloper;
    ctg_envelope_tracker *tracker;
    int64_t frame_count;
} track_state;

static void track_close(void *opaque) {
    track_state *state = opaque;
    if (!state)
        return;
    ctg_filter_bank_free(state->bands);
    ctg_envelopes_free(state->enveloper);
    ctg_envelope_tracker_free(state->tracker);
    free(state);
}

static void *track_open(const ctg_method_setup *setup, ctg_error *error) {
    track_state *state = ctg_allocate(1, sizeof *state, error);
    if (!state)
        return NULL;
    ctg_pulse_profile profile = ctg_profile_for(ctg_doppler_profile, setup->analysis.subject);
    state->bands = ctg_filter_bank_new(&profile, setup->channels[0].rate_hz, error);
    state->enveloper = ctg_envelopes_new(&profile, setup->analysis.live, error);
    state->tracker = ctg_envelope_tracker_new(&profile, setup, error);
    if (state->bands && state->enveloper && state->tracker)
        return state;
    track_close(state);
    return NULL;
}

static bool take_power(track_state *state, ctg_frame frame, ctg_error *error) {
    return !ctg_envelopes_step(state->enveloper, &frame) ||
           ctg_envelope_tracker_push(state->tracker, &frame, error);
}

static bool track_push(void *opaque, const ctg_samples *block, ctg_error *error) {
    track_state *state = opaque;
    const ctg_frame *frames;
    size_t count;
    if (!ctg_filter_bank_push(state->bands, block, &frames, &count, error))
        return false;
    state->frame_count += (int64_t)count;
    for (size_t i = 0; i < count; i++)
        if (!take_power(state, frames[i], error))
            return false;
    return true;
}

static bool track_finish(void *opaque, ctg_error *error) {
    track_state *state = opaque;
    if (!track_push(state, NULL, error))
        return false;
    while (ctg_envelope_tracker_rows(state->tracker) * CTG_FRAMES_PER_ROW < state->frame_count)
        if (!take_power(state, ctg_missing_frame(), error))
            return false;
    ctg_envelope_tracker_finish(state->tracker);
    return true;
}

const ctg_method ctg_doppler_track = {
    .source = "doppler",
    .name = "track",
    .gives = CTG_TRACE | CTG_BEATS,
    .per_probe = true,
    .min_rate_hz = 1000,
    .min_duration_s = 3,
    .open = track_open,
    .push = track_push,
    .finish = track_finish,
    .close = track_close,
};
