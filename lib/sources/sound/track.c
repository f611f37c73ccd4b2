#include "sources/sound/track.h"

#include "core/array.h"
#include "sources/sound/microphone_array.h"
#include "sources/tracker/envelope_tracker.h"
#include "sources/tracker/envelopes.h"
#include "sources/tracker/filter_bank.h"

typedef struct {
    ctg_filter_bank *bands;
    ctg_envelopes *enveloper;
    ctg_frame *waiting; /* Frames of power that another microphone has yet to match. */
    size_t waiting_count, capacity;
} microphone;

typedef struct {
    microphone *microphones;
    size_t count;
    ctg_frame *envelopes; /* One a microphone. */
    ctg_microphone_array *array;
    ctg_envelope_tracker *tracker;
    int64_t frame_count;
} sound_state;

static void close_sound(void *opaque) {
    sound_state *state = opaque;
    if (!state)
        return;
    for (size_t m = 0; state->microphones && m < state->count; m++) {
        ctg_filter_bank_free(state->microphones[m].bands);
        ctg_envelopes_free(state->microphones[m].enveloper);
        free(state->microphones[m].waiting);
    }
    free(state->microphones);
    free(state->envelopes);
    ctg_microphone_array_free(state->array);
    ctg_envelope_tracker_free(state->tracker);
    free(state);
}

static void *open_sound(const ctg_method_setup *setup, ctg_error *error) {
    sound_state *state = ctg_allocate(1, sizeof *state, error);
    if (!state)
        return NULL;
    ctg_pulse_profile profile = ctg_profile_for(ctg_sound_profile, setup->analysis.subject);
    state->count = setup->channel_count;
    state->microphones = ctg_allocate(state->count, sizeof(microphone), error);
    state->envelopes = ctg_allocate(state->count, sizeof(ctg_frame), error);
    state->array = ctg_microphone_array_new(&profile, state->count, error);
    state->tracker = ctg_envelope_tracker_new(&profile, setup, error);
    bool made = state->microphones && state->envelopes && state->array && state->tracker;
    for (size_t m = 0; made && m < state->count; m++) {
        microphone *next = &state->microphones[m];
        next->bands = ctg_filter_bank_new(&profile, setup->channels[m].rate_hz, error);
        next->enveloper = ctg_envelopes_new(&profile, setup->analysis.live, error);
        made = next->bands && next->enveloper;
    }
    if (made)
        return state;
    close_sound(state);
    return NULL;
}

static bool filter_samples(microphone *mic, const ctg_samples *samples, ctg_error *error) {
    const ctg_frame *frames;
    size_t count;
    if (!ctg_filter_bank_push(mic->bands, samples, &frames, &count, error) ||
        !CTG_RESERVE(mic->waiting, mic->capacity, mic->waiting_count + count + 1, error))
        return false;
    memcpy(mic->waiting + mic->waiting_count, frames, count * sizeof *frames);
    mic->waiting_count += count;
    return true;
}

/* Passes on each microphone's waiting frame at `index`, or a missing one if it has none there. */
static bool take_frame(sound_state *state, size_t index, ctg_error *error) {
    bool ready = false;
    for (size_t m = 0; m < state->count; m++) {
        const microphone *mic = &state->microphones[m];
        state->envelopes[m] =
            index < mic->waiting_count ? mic->waiting[index] : ctg_missing_frame();
        ready = ctg_envelopes_step(mic->enveloper, &state->envelopes[m]);
    }
    if (!ready)
        return true;
    ctg_frame blended = ctg_microphone_array_step(state->array, state->envelopes);
    return ctg_envelope_tracker_push(state->tracker, &blended, error);
}

static bool push_sound(void *opaque, const ctg_samples *block, ctg_error *error) {
    sound_state *state = opaque;
    size_t shared = SIZE_MAX;
    for (size_t m = 0; m < state->count; m++) {
        if (!filter_samples(&state->microphones[m], &block[m], error))
            return false;
        shared = ctg_min_size(shared, state->microphones[m].waiting_count);
    }
    for (size_t i = 0; i < shared; i++)
        if (!take_frame(state, i, error))
            return false;
    state->frame_count += (int64_t)shared;
    for (size_t m = 0; m < state->count; m++) {
        microphone *mic = &state->microphones[m];
        mic->waiting_count -= shared;
        memmove(mic->waiting, mic->waiting + shared, mic->waiting_count * sizeof(ctg_frame));
    }
    return true;
}

static bool finish_sound(void *opaque, ctg_error *error) {
    sound_state *state = opaque;
    size_t longest = 0;
    for (size_t m = 0; m < state->count; m++) {
        if (!filter_samples(&state->microphones[m], NULL, error))
            return false;
        longest = ctg_max_size(longest, state->microphones[m].waiting_count);
    }
    int64_t end = state->frame_count + (int64_t)longest;
    for (size_t i = 0; ctg_envelope_tracker_rows(state->tracker) * CTG_FRAMES_PER_ROW < end; i++)
        if (!take_frame(state, i, error))
            return false;
    ctg_envelope_tracker_finish(state->tracker);
    return true;
}

const ctg_method ctg_sound_track = {
    .source = "sound",
    .name = "track",
    .gives = CTG_TRACE | CTG_BEATS,
    .min_rate_hz = 250,
    .min_duration_s = 3,
    .open = open_sound,
    .push = push_sound,
    .finish = finish_sound,
    .close = close_sound,
};
