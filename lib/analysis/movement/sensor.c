#include "analysis/movement/sensor.h"

#include <math.h>

#include "analysis/movement/health.h"
#include "analysis/movement/meter.h"
#include "analysis/movement/spikes.h"
#include "analysis/movement/turning.h"
#include "analysis/movement/watch.h"
#include "core/array.h"
#include "core/selection.h"
#include "core/tap.h"
#include "dsp/resampler.h"

enum { MUSCLE_CHUNK = 256 };
static const double AUDIO_HZ = 2000; /* Faster audio is slowed to this. */
static const double RUBBING_LOW_HZ = 400, RUBBING_HIGH_HZ = 900; /* Faster than a fetus moves. */
static const double UNSEEN_FETUS_S = 40;
static const double SHORTEST_S = 5;

struct ctg_sensor {
    ctg_sensor_setup setup;
    ctg_tap tap;
    const ctg_samples *fresh; /* The latest block until `replay` has given it, and then NULL. */
    ctg_recording replay, *chosen;
    double origin_s;
    int64_t samples;

    ctg_chart chart;
    ctg_resampler *resampler;
    ctg_level_meter *meter, *second_meter; /* The second is for the rubbing, or the muscles. */
    ctg_spikes *spikes;
    ctg_turning *turning;
    double muscles[CTG_MAX_MOVEMENT_LEADS][MUSCLE_CHUNK];
    int64_t heart_end; /* The step up to which the heart's analysis has come. */
    double last_beat_s;
    ctg_watch *watch;
};

static bool needs_heart(const ctg_sensor *sensor) {
    ctg_movement_source source = sensor->setup.leads->source;
    return source == CTG_MOVEMENT_ABDOMINAL || source == CTG_MOVEMENT_DOPPLER;
}

static int64_t step_at(const ctg_sensor *sensor, double time_s) {
    return (int64_t)floor((time_s - sensor->origin_s) * CTG_STEPS_A_SECOND + 1e-6);
}

static ctg_read replay_block(void *state, ctg_samples *block, ctg_error *error) {
    ctg_sensor *sensor = state;
    (void)error;
    if (!sensor->fresh)
        return CTG_READ_END;
    memcpy(block, sensor->fresh, sensor->replay.channel_count * sizeof *block);
    sensor->fresh = NULL;
    return CTG_READ_OK;
}

static bool open_muscles(ctg_sensor *sensor, ctg_level_meter_options band, ctg_error *error) {
    band.rate_hz = CTG_SEPARATION_HZ;
    band.without_hum = true;
    if (sensor->setup.leads->method == CTG_MOVEMENT_EMG)
        return (sensor->spikes = ctg_spikes_new(band.low_hz, band.high_hz, &sensor->chart, error));
    return (sensor->second_meter = ctg_level_meter_new(&band, &sensor->chart, error)) &&
           (sensor->turning = ctg_turning_new(&sensor->chart, sensor->origin_s, error));
}

static bool open_rubbing(ctg_sensor *sensor, ctg_level_meter_options *band, ctg_error *error) {
    if (band->rate_hz > AUDIO_HZ) {
        if (!(sensor->resampler = ctg_resampler_new(band->rate_hz, AUDIO_HZ, error)))
            return false;
        band->rate_hz = AUDIO_HZ;
    }
    ctg_level_meter_options rubbing = {.rate_hz = band->rate_hz,
                                       .low_hz = RUBBING_LOW_HZ,
                                       .high_hz = RUBBING_HIGH_HZ,
                                       .between_beats = true,
                                       .level = CTG_CHART_SWAY};
    return (sensor->second_meter = ctg_level_meter_new(&rubbing, &sensor->chart, error));
}

static bool open_meters(ctg_sensor *sensor, ctg_error *error) {
    const ctg_movement_leads *leads = sensor->setup.leads;
    ctg_level_meter_options band = {.rate_hz = sensor->chosen->channels[0].rate_hz,
                                    .low_hz = leads->low_hz,
                                    .high_hz = leads->high_hz,
                                    .between_beats = leads->source != CTG_MOVEMENT_ACCEL,
                                    .level = CTG_CHART_LEVEL};
    if (leads->source == CTG_MOVEMENT_ARRAY) {
        band.without_hum = band.has_sway = true;
        band.has_contrast = leads->reference < leads->count;
        band.reference = band.has_contrast ? leads->reference : 0;
    } else if (leads->source == CTG_MOVEMENT_ABDOMINAL) {
        if (!open_muscles(sensor, band, error))
            return false;
        band.level = CTG_CHART_NOWHERE;
        band.has_sway = true;
    } else if (leads->source == CTG_MOVEMENT_DOPPLER && !open_rubbing(sensor, &band, error)) {
        return false;
    }
    band.has_rough = true;
    return (sensor->meter = ctg_level_meter_new(&band, &sensor->chart, error));
}

static bool open_parts(ctg_sensor *sensor, ctg_error *error) {
    const ctg_sensor_setup *setup = &sensor->setup;
    const ctg_movement_leads *leads = setup->leads;
    /* On the trace's grid, where the heart's analysis starts too. */
    double start_s = setup->recording.channels[leads->indices[0]].start_s;
    sensor->origin_s = fmax(floor(setup->from_s * CTG_TRACE_HZ + 1e-6),
                            ceil(start_s * CTG_TRACE_HZ - 1e-6) + 0.0) /
                       CTG_TRACE_HZ;
    sensor->replay = setup->recording;
    sensor->replay.read = replay_block;
    sensor->replay.state = sensor;
    sensor->chart.leads = leads->count;
    sensor->chosen = ctg_selection_of(&sensor->replay, leads->indices, leads->count,
                                      sensor->origin_s, setup->to_s, error);
    if (!sensor->chosen || !open_meters(sensor, error))
        return false;
    ctg_watch_setup watching = {setup->options,
                                leads,
                                sensor->chosen->channels,
                                sensor->origin_s,
                                needs_heart(sensor),
                                &sensor->chart,
                                setup->tally,
                                setup->warnings};
    return (sensor->watch = ctg_watch_new(&watching, error));
}

ctg_sensor *ctg_sensor_new(const ctg_sensor_setup *setup, ctg_error *error) {
    ctg_sensor *sensor = ctg_allocate(1, sizeof *sensor, error);
    if (!sensor)
        return NULL;
    sensor->setup = *setup;
    sensor->last_beat_s = -INFINITY;
    if (open_parts(sensor, error))
        return sensor;
    ctg_sensor_free(sensor);
    return NULL;
}

void ctg_sensor_free(ctg_sensor *sensor) {
    if (!sensor)
        return;
    ctg_selection_free(sensor->chosen);
    ctg_resampler_free(sensor->resampler);
    free(sensor->chart.cells);
    free(sensor->meter);
    free(sensor->second_meter);
    free(sensor->spikes);
    free(sensor->turning);
    free(sensor->watch);
    free(sensor);
}

static bool advance(ctg_sensor *sensor, bool is_last, ctg_error *error) {
    int64_t end = ctg_level_meter_steps(sensor->meter);
    if (needs_heart(sensor) && !is_last && sensor->heart_end < end)
        end = sensor->heart_end;
    return ctg_watch_advance(sensor->watch, end, is_last, error) &&
           sensor->setup.on_progress(sensor->setup.context, error);
}

/* A NULL `leads` ends the signal. */
static bool meter_leads(ctg_sensor *sensor, const ctg_samples *leads, ctg_error *error) {
    ctg_samples slowed;
    if (sensor->resampler) {
        if (!ctg_resample(sensor->resampler, leads, &slowed, error))
            return false;
        leads = &slowed;
    }
    bool is_audio = sensor->setup.leads->source == CTG_MOVEMENT_DOPPLER;
    return !leads || (ctg_level_meter_push(sensor->meter, leads, error) &&
                      (!is_audio || ctg_level_meter_push(sensor->second_meter, leads, error)));
}

static bool see_block(void *context, const ctg_samples *block, ctg_error *error) {
    ctg_sensor *sensor = context;
    ctg_samples leads[CTG_MAX_MOVEMENT_LEADS];
    sensor->fresh = block;
    if (sensor->chosen->read(sensor->chosen->state, leads, error) != CTG_READ_OK)
        return true; /* The block lies outside the chosen time. */
    sensor->samples += (int64_t)leads[0].count;
    return meter_leads(sensor, leads, error) && advance(sensor, false, error);
}

ctg_recording ctg_sensor_recording(ctg_sensor *sensor) {
    sensor->tap = (ctg_tap){sensor->setup.recording, see_block, sensor, false};
    return ctg_tapped(&sensor->tap);
}

static bool meter_muscles(ctg_sensor *sensor, const ctg_separated *block, ctg_error *error) {
    for (size_t from = 0; from < block->count; from += MUSCLE_CHUNK) {
        size_t count = ctg_min_size(MUSCLE_CHUNK, block->count - from);
        ctg_samples leads[CTG_MAX_MOVEMENT_LEADS];
        for (size_t c = 0; c < block->lead_count; c++) {
            for (size_t i = 0; i < count; i++)
                sensor->muscles[c][i] = block->leads[c].muscle[from + i];
            leads[c] = (ctg_samples){sensor->muscles[c], count};
        }
        if (!ctg_level_meter_push(sensor->second_meter, leads, error))
            return false;
    }
    return true;
}

/* A fetus may turn its heart out of a lead's view. While the mother's ECG shows that the lead is
 * sound, its muscles are still watched for a while. */
static bool note_hearts(ctg_sensor *sensor, const ctg_separated *block, ctg_error *error) {
    const size_t step_samples = CTG_SEPARATION_HZ / CTG_STEPS_A_SECOND;
    for (size_t i = 0, beat = 0; i < block->count; i += step_samples) {
        double time_s = block->start_s + (double)i / CTG_SEPARATION_HZ;
        bool has_beat = false, has_mother = false;
        for (; beat < block->beat_count &&
               block->beats[beat].time_s < time_s + 1.0 / CTG_STEPS_A_SECOND;
             beat++) {
            sensor->last_beat_s = block->beats[beat].time_s;
            has_beat = true;
        }
        for (size_t c = 0; c < block->lead_count; c++)
            has_mother |= !isnan(block->leads[c].maternal[i]);
        if ((has_beat || (has_mother && time_s - sensor->last_beat_s < UNSEEN_FETUS_S)) &&
            !ctg_chart_mark(&sensor->chart, step_at(sensor, time_s), CTG_CHART_HEARD, 1, error))
            return false;
    }
    return true;
}

static bool take_separated(void *context, const ctg_separated *block, ctg_error *error) {
    ctg_sensor *sensor = context;
    bool done = sensor->spikes ? ctg_spikes_push(sensor->spikes, block, error)
                               : meter_muscles(sensor, block, error) &&
                                     ctg_turning_push(sensor->turning, block, error);
    /* The watch stays CTG_HEALTH_LAG behind, and a turn must be noted before it gets there. */
    double end_s = block->start_s + (double)block->count / CTG_SEPARATION_HZ;
    sensor->heart_end = step_at(sensor, end_s - CTG_TURNING_LAG_S) + CTG_HEALTH_LAG - 1;
    return done && note_hearts(sensor, block, error) && advance(sensor, false, error);
}

ctg_separation_sink ctg_sensor_sink(ctg_sensor *sensor) {
    return (ctg_separation_sink){take_separated, sensor};
}

bool ctg_sensor_hear(ctg_sensor *sensor, const ctg_trace *piece, ctg_error *error) {
    int64_t first = step_at(sensor, piece->start_s);
    for (size_t i = 0; i < piece->count; i++)
        if (piece->status[i] == CTG_STATUS_OK &&
            !ctg_chart_mark(&sensor->chart, first + (int64_t)i, CTG_CHART_HEARD, 1, error))
            return false;
    if (piece->count > 0)
        sensor->heart_end = first + (int64_t)piece->count;
    return advance(sensor, false, error);
}

static double seconds_read(const ctg_sensor *sensor) {
    return (double)sensor->samples / sensor->chosen->channels[0].rate_hz;
}

static bool has_reached_end(const void *context) {
    const ctg_sensor *sensor = context;
    return sensor->chosen->channels[0].start_s + seconds_read(sensor) >= sensor->setup.to_s - 1e-6;
}

bool ctg_sensor_finish(ctg_sensor *sensor, ctg_error *error) {
    const ctg_sensor_setup *setup = &sensor->setup;
    if (!ctg_tap_read_on(&sensor->tap, has_reached_end, error))
        return false;
    if (sensor->samples == 0 && setup->from_s > 0)
        return CTG_FAIL(error, "the recording ends before %g s; check `from`", setup->from_s);
    if (sensor->samples == 0)
        return CTG_FAIL(error, "the recording holds no samples");
    if (seconds_read(sensor) < SHORTEST_S)
        ctg_warn(setup->warnings, "%.3g s of signal is too short to tell movement from rest",
                 seconds_read(sensor));
    return meter_leads(sensor, NULL, error) && advance(sensor, true, error);
}
