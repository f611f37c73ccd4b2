#include "analysis/movement/signal_path.h"

#include <math.h>

#include "analysis/movement/burst_detector.h"
#include "analysis/movement/envelope.h"
#include "analysis/movement/lead_quality.h"
#include "analysis/movement/qrs_change.h"
#include "analysis/movement/spike_rate.h"
#include "core/array.h"
#include "core/selection.h"
#include "core/tap.h"
#include "dsp/resampler.h"

enum { MUSCLE_CHUNK = 256 };
static const double AUDIO_HZ = 2000; /* Faster audio is slowed to this. */
static const double RUBBING_LOW_HZ = 400, RUBBING_HIGH_HZ = 900; /* Faster than a fetus moves. */
static const double UNSEEN_FETUS_S = 40;
static const double SHORTEST_S = 5;

struct ctg_signal_path {
    ctg_signal_path_setup setup;
    ctg_tap tap;
    const ctg_samples *fresh; /* The latest block until `replay` has given it, and then NULL. */
    ctg_recording replay, *chosen;
    double origin_s;
    int64_t samples;

    ctg_level_buffer buffer;
    ctg_resampler *resampler;
    ctg_level_filter *envelope,
        *second_envelope; /* The second is for the rubbing, or the muscles. */
    ctg_spike_rate *spikes;
    ctg_qrs_change *tracker;
    double muscles[CTG_MAX_MOVEMENT_LEADS][MUSCLE_CHUNK];
    int64_t heart_end; /* The step up to which the heart's analysis has come. */
    double last_beat_s;
    ctg_burst_detector *detector;
};

static bool needs_heart(const ctg_signal_path *path) {
    ctg_movement_source source = path->setup.leads->source;
    return source == CTG_MOVEMENT_ABDOMINAL || source == CTG_MOVEMENT_DOPPLER;
}

static int64_t step_at(const ctg_signal_path *path, double time_s) {
    return (int64_t)floor((time_s - path->origin_s) * CTG_STEPS_A_SECOND + 1e-6);
}

static ctg_read replay_block(void *state, ctg_samples *block, ctg_error *error) {
    ctg_signal_path *path = state;
    (void)error;
    if (!path->fresh)
        return CTG_READ_END;
    memcpy(block, path->fresh, path->replay.channel_count * sizeof *block);
    path->fresh = NULL;
    return CTG_READ_OK;
}

static bool open_muscles(ctg_signal_path *path, ctg_level_filter_options band, ctg_error *error) {
    band.rate_hz = CTG_SEPARATION_HZ;
    band.without_hum = true;
    if (path->setup.leads->method == CTG_MOVEMENT_EMG)
        return (path->spikes = ctg_spike_rate_new(band.low_hz, band.high_hz, &path->buffer, error));
    return (path->second_envelope = ctg_level_filter_new(&band, &path->buffer, error)) &&
           (path->tracker = ctg_qrs_change_new(&path->buffer, path->origin_s, error));
}

static bool open_rubbing(ctg_signal_path *path, ctg_level_filter_options *band, ctg_error *error) {
    if (band->rate_hz > AUDIO_HZ) {
        if (!(path->resampler = ctg_resampler_new(band->rate_hz, AUDIO_HZ, error)))
            return false;
        band->rate_hz = AUDIO_HZ;
    }
    ctg_level_filter_options rubbing = {.rate_hz = band->rate_hz,
                                        .low_hz = RUBBING_LOW_HZ,
                                        .high_hz = RUBBING_HIGH_HZ,
                                        .between_beats = true,
                                        .level = CTG_LEVEL_ARTEFACT};
    return (path->second_envelope = ctg_level_filter_new(&rubbing, &path->buffer, error));
}

static bool open_envelopes(ctg_signal_path *path, ctg_error *error) {
    const ctg_movement_leads *leads = path->setup.leads;
    ctg_level_filter_options band = {.rate_hz = path->chosen->channels[0].rate_hz,
                                     .low_hz = leads->low_hz,
                                     .high_hz = leads->high_hz,
                                     .between_beats = leads->source != CTG_MOVEMENT_ACCEL,
                                     .level = CTG_LEVEL_ACTIVITY};
    if (leads->source == CTG_MOVEMENT_ARRAY) {
        band.without_hum = band.has_artefact = true;
        band.has_difference = leads->reference < leads->count;
        band.reference = band.has_difference ? leads->reference : 0;
    } else if (leads->source == CTG_MOVEMENT_ABDOMINAL) {
        if (!open_muscles(path, band, error))
            return false;
        band.level = CTG_LEVEL_UNUSED;
        band.has_artefact = true;
    } else if (leads->source == CTG_MOVEMENT_DOPPLER && !open_rubbing(path, &band, error)) {
        return false;
    }
    band.has_rmssd = true;
    return (path->envelope = ctg_level_filter_new(&band, &path->buffer, error));
}

static bool open_parts(ctg_signal_path *path, ctg_error *error) {
    const ctg_signal_path_setup *setup = &path->setup;
    const ctg_movement_leads *leads = setup->leads;
    /* On the trace's grid, where the heart's analysis starts too. */
    double start_s = setup->recording.channels[leads->indices[0]].start_s;
    path->origin_s = fmax(floor(setup->from_s * CTG_TRACE_HZ + 1e-6),
                          ceil(start_s * CTG_TRACE_HZ - 1e-6) + 0.0) /
                     CTG_TRACE_HZ;
    path->replay = setup->recording;
    path->replay.read = replay_block;
    path->replay.state = path;
    path->buffer.leads = leads->count;
    path->chosen = ctg_selection_of(&path->replay, leads->indices, leads->count, path->origin_s,
                                    setup->to_s, error);
    if (!path->chosen || !open_envelopes(path, error))
        return false;
    ctg_burst_detector_setup detection = {
        setup->options,    leads,         path->chosen->channels, path->origin_s,
        needs_heart(path), &path->buffer, setup->counter,         setup->warnings};
    return (path->detector = ctg_burst_detector_new(&detection, error));
}

ctg_signal_path *ctg_signal_path_new(const ctg_signal_path_setup *setup, ctg_error *error) {
    ctg_signal_path *path = ctg_allocate(1, sizeof *path, error);
    if (!path)
        return NULL;
    path->setup = *setup;
    path->last_beat_s = -INFINITY;
    if (open_parts(path, error))
        return path;
    ctg_signal_path_free(path);
    return NULL;
}

void ctg_signal_path_free(ctg_signal_path *path) {
    if (!path)
        return;
    ctg_selection_free(path->chosen);
    ctg_resampler_free(path->resampler);
    free(path->buffer.cells);
    free(path->envelope);
    free(path->second_envelope);
    free(path->spikes);
    free(path->tracker);
    ctg_burst_detector_free(path->detector);
    free(path);
}

static bool advance(ctg_signal_path *path, bool is_last, ctg_error *error) {
    int64_t end = ctg_level_filter_steps(path->envelope);
    if (needs_heart(path) && !is_last && path->heart_end < end)
        end = path->heart_end;
    return ctg_burst_detector_advance(path->detector, end, is_last, error) &&
           path->setup.on_progress(path->setup.context, error);
}

/* A NULL `leads` ends the signal. */
static bool push_leads(ctg_signal_path *path, const ctg_samples *leads, ctg_error *error) {
    ctg_samples slowed;
    if (path->resampler) {
        if (!ctg_resample(path->resampler, leads, &slowed, error))
            return false;
        leads = &slowed;
    }
    bool is_audio = path->setup.leads->source == CTG_MOVEMENT_DOPPLER;
    return !leads || (ctg_level_filter_push(path->envelope, leads, error) &&
                      (!is_audio || ctg_level_filter_push(path->second_envelope, leads, error)));
}

static bool see_block(void *context, const ctg_samples *block, ctg_error *error) {
    ctg_signal_path *path = context;
    ctg_samples leads[CTG_MAX_MOVEMENT_LEADS];
    path->fresh = block;
    if (path->chosen->read(path->chosen->state, leads, error) != CTG_READ_OK)
        return true; /* The block lies outside the chosen time. */
    path->samples += (int64_t)leads[0].count;
    return push_leads(path, leads, error) && advance(path, false, error);
}

ctg_recording ctg_signal_path_recording(ctg_signal_path *path) {
    path->tap = (ctg_tap){path->setup.recording, see_block, path, false};
    return ctg_tapped(&path->tap);
}

static bool push_muscles(ctg_signal_path *path, const ctg_separated *block, ctg_error *error) {
    for (size_t from = 0; from < block->count; from += MUSCLE_CHUNK) {
        size_t count = ctg_min_size(MUSCLE_CHUNK, block->count - from);
        ctg_samples leads[CTG_MAX_MOVEMENT_LEADS];
        for (size_t c = 0; c < block->lead_count; c++) {
            for (size_t i = 0; i < count; i++)
                path->muscles[c][i] = block->leads[c].muscle[from + i];
            leads[c] = (ctg_samples){path->muscles[c], count};
        }
        if (!ctg_level_filter_push(path->second_envelope, leads, error))
            return false;
    }
    return true;
}

/* A fetus may turn its heart out of a lead's view. While the mother's ECG shows that the lead is
 * sound, its muscles are still followed for a while. */
static bool note_hearts(ctg_signal_path *path, const ctg_separated *block, ctg_error *error) {
    const size_t step_samples = CTG_SEPARATION_HZ / CTG_STEPS_A_SECOND;
    for (size_t i = 0, beat = 0; i < block->count; i += step_samples) {
        double time_s = block->start_s + (double)i / CTG_SEPARATION_HZ;
        bool has_beat = false, has_mother = false;
        for (; beat < block->beat_count &&
               block->beats[beat].time_s < time_s + 1.0 / CTG_STEPS_A_SECOND;
             beat++) {
            path->last_beat_s = block->beats[beat].time_s;
            has_beat = true;
        }
        for (size_t c = 0; c < block->lead_count; c++)
            has_mother |= !isnan(block->leads[c].maternal[i]);
        if ((has_beat || (has_mother && time_s - path->last_beat_s < UNSEEN_FETUS_S)) &&
            !ctg_levels_set_note(&path->buffer, step_at(path, time_s), CTG_NOTE_HEART_FOUND, 1,
                                 error))
            return false;
    }
    return true;
}

static bool take_separated(void *context, const ctg_separated *block, ctg_error *error) {
    ctg_signal_path *path = context;
    bool done = path->spikes ? ctg_spike_rate_push(path->spikes, block, error)
                             : push_muscles(path, block, error) &&
                                   ctg_qrs_change_push(path->tracker, block, error);
    /* The detector stays CTG_FAULT_LAG behind, and a QRS change must be noted before it gets there.
     */
    double end_s = block->start_s + (double)block->count / CTG_SEPARATION_HZ;
    path->heart_end = step_at(path, end_s - CTG_QRS_CHANGE_LAG_S) + CTG_FAULT_LAG - 1;
    return done && note_hearts(path, block, error) && advance(path, false, error);
}

ctg_separation_sink ctg_signal_path_sink(ctg_signal_path *path) {
    return (ctg_separation_sink){take_separated, path};
}

bool ctg_signal_path_add_trace(ctg_signal_path *path, const ctg_trace *piece, ctg_error *error) {
    int64_t first = step_at(path, piece->start_s);
    for (size_t i = 0; i < piece->count; i++)
        if (piece->status[i] == CTG_STATUS_OK &&
            !ctg_levels_set_note(&path->buffer, first + (int64_t)i, CTG_NOTE_HEART_FOUND, 1, error))
            return false;
    if (piece->count > 0)
        path->heart_end = first + (int64_t)piece->count;
    return advance(path, false, error);
}

static double seconds_read(const ctg_signal_path *path) {
    return (double)path->samples / path->chosen->channels[0].rate_hz;
}

static bool has_reached_end(const void *context) {
    const ctg_signal_path *path = context;
    return path->chosen->channels[0].start_s + seconds_read(path) >= path->setup.to_s - 1e-6;
}

bool ctg_signal_path_finish(ctg_signal_path *path, ctg_error *error) {
    const ctg_signal_path_setup *setup = &path->setup;
    if (!ctg_tap_read_on(&path->tap, has_reached_end, error))
        return false;
    if (path->samples == 0 && setup->from_s > 0)
        return CTG_FAIL(error, "the recording ends before %g s; check `from`", setup->from_s);
    if (path->samples == 0)
        return CTG_FAIL(error, "the recording holds no samples");
    if (seconds_read(path) < SHORTEST_S)
        ctg_warn(setup->warnings, "%.3g s of signal is too short to tell movement from rest",
                 seconds_read(path));
    return push_leads(path, NULL, error) && advance(path, true, error);
}
