/*
 * Accelerometers on the abdomen, each along the normal to the skin, and one on the mother's back.
 * Gravity is left out. A fetus shakes the wall near the limb that it moves; the mother shakes every
 * sensor.
 */
#include <stdio.h>

#include "core/array.h"
#include "core/range.h"
#include "synth/coloured_noise.h"
#include "synth/motion.h"
#include "synth/renderer.h"

enum { MODEL_HZ = 200, BLOCK_SIZE = 1000, MAX_SENSORS = 16, BODIES = CTG_MAX_FETUSES + 1 };

/* The size and reach of a movement, and how evenly the mother moves the sensors, were fitted to one
 * woman (ctg-accuracy(7)). */
static const double PUSH_G = 0.015; /* Right over a typical movement. */
static const double LIMB_REACH = 0.5, TRUNK_REACH = 0.65, RING_RADIUS = 0.45; /* Trunk radii. */
static const double THROUGH_TO_BACK = 0.02; /* Of a fetal movement. */
static const double MOTHER_G = 0.08, MOTHER_COMMON_SHARE = 0.7;
static const double BREATH_G = 0.004, BREATH_HZ = 0.27;
static const double PULSE_G = 0.001, PULSE_HZ = 7, PULSE_DECAY_S = 0.1; /* Her body's recoil. */
static const double SHAKING_HZ[] = {8, 3, 6, 6, 2, 3};                  /* By type of motion. */

typedef struct {
    ctg_motion_schedule mover;
    double gain_g[MAX_SENSORS + 1];
    ctg_coloured_noise common, own[MAX_SENSORS + 1];
} body;

typedef struct {
    size_t sensors, channels;
    double noise_g;
    body bodies[BODIES];
    const ctg_beats *pulses;
    size_t next_pulse;
    gsl_rng *shaking, *noise;
    double drawn[MAX_SENSORS + 1][BLOCK_SIZE];
} accel_model;

ctg_accel_signal ctg_accel_signal_defaults(void) {
    return (ctg_accel_signal){.rate_hz = 100, .sensors = 4, .snr_db = 26};
}

/* The sensors lie in a ring about the navel; a single one lies on it. */
static void begin_motion(accel_model *model, body *mover, ctg_motion_type type) {
    double x = ctg_random_uniform(model->shaking, -0.5, 0.5);
    double z = ctg_random_uniform(model->shaking, -0.5, 0.5);
    double radius = model->sensors > 1 ? RING_RADIUS : 0;
    mover->common = ctg_band_noise(SHAKING_HZ[type], MODEL_HZ);
    for (size_t c = 0; c <= model->sensors; c++) {
        double angle = 2 * M_PI * (double)c / (double)model->sensors;
        double apart = hypot(radius * cos(angle) - x, radius * sin(angle) - z) /
                       (type == CTG_KICK ? LIMB_REACH : TRUNK_REACH);
        mover->own[c] = mover->common;
        if (type >= CTG_COUGH)
            mover->gain_g[c] = MOTHER_G * ctg_random_uniform(model->shaking, 0.85, 1.15);
        else
            mover->gain_g[c] =
                PUSH_G * (c < model->sensors ? exp(-apart * apart / 2) : THROUGH_TO_BACK);
    }
}

static void add_motion(accel_model *model, body *mover, double time_s, size_t at) {
    bool is_new;
    const ctg_motion *motion = ctg_motion_at(&mover->mover, time_s, &is_new);
    if (!motion)
        return;
    if (is_new)
        begin_motion(model, mover, motion->type);
    double amplitude = ctg_motion_amplitude(motion, time_s);
    double common = sqrt(MOTHER_COMMON_SHARE) * ctg_next_noise(&mover->common, model->shaking);
    for (size_t c = 0; c <= model->sensors; c++) {
        double own = sqrt(1 - MOTHER_COMMON_SHARE) * ctg_next_noise(&mover->own[c], model->shaking);
        model->drawn[c][at] += amplitude * mover->gain_g[c] * (common + own);
    }
}

static double pulse_g(accel_model *model, double time_s) {
    const ctg_beats *beats = model->pulses;
    while (model->next_pulse < beats->count && beats->items[model->next_pulse].time_s <= time_s)
        model->next_pulse++;
    if (model->next_pulse == 0)
        return 0;
    double since_s = time_s - beats->items[model->next_pulse - 1].time_s;
    return PULSE_G * exp(-since_s / PULSE_DECAY_S) * sin(2 * M_PI * PULSE_HZ * since_s);
}

static void draw_all(accel_model *model, int64_t first) {
    for (size_t i = 0; i < BLOCK_SIZE; i++) {
        double time_s = (double)(first + (int64_t)i) / MODEL_HZ;
        double pulse = pulse_g(model, time_s);
        double breath = BREATH_G * sin(2 * M_PI * BREATH_HZ * time_s);
        for (size_t c = 0; c <= model->sensors; c++) {
            model->drawn[c][i] = (c < model->sensors ? breath : 0) + pulse +
                                 model->noise_g * ctg_random_normal(model->noise);
        }
        for (size_t b = 0; b < BODIES; b++)
            add_motion(model, &model->bodies[b], time_s, i);
    }
}

static void draw(void *state, size_t channel, int64_t first, double *values) {
    accel_model *model = state;
    if (channel == 0)
        draw_all(model, first);
    memcpy(values, model->drawn[channel], sizeof model->drawn[channel]);
}

static void close_model(void *state) {
    accel_model *model = state;
    for (size_t b = 0; b < BODIES; b++)
        free(model->bodies[b].mover.items);
    gsl_rng_free(model->shaking);
    gsl_rng_free(model->noise);
    free(model);
}

static bool check(const ctg_accel_signal *signal, ctg_error *error) {
    return ctg_in_range("the sampling rate in Hz", signal->rate_hz, 20, 2000, error) &&
           ctg_in_range("the number of sensors", signal->sensors, 1, MAX_SENSORS, error) &&
           ctg_in_range("the signal-to-noise ratio in dB", signal->snr_db, -40, 120, error);
}

ctg_recording *ctg_synth_accel(ctg_physiology *physiology, const ctg_accel_signal *signal,
                               ctg_error *error) {
    accel_model *model = check(signal, error) ? ctg_allocate(1, sizeof *model, error) : NULL;
    if (!model)
        return NULL;
    const ctg_physiology_options *options = &physiology->options;
    model->sensors = (size_t)signal->sensors;
    model->channels = model->sensors + !signal->without_reference;
    model->noise_g = PUSH_G * pow(10, -signal->snr_db / 20);
    model->pulses = &physiology->mother.beats;
    model->shaking = ctg_random_new(options->seed, "shaking", 0, error);
    model->noise = ctg_random_new(options->seed, "noise", 0, error);
    bool done = model->shaking && model->noise;
    for (size_t b = 0; done && b < BODIES; b++)
        done = ctg_plan_motion(options, b, &model->bodies[b].mover, error);
    if (!done) {
        close_model(model);
        return NULL;
    }
    ctg_channel channels[MAX_SENSORS + 1];
    for (size_t c = 0; c < model->channels; c++) {
        channels[c] = (ctg_channel){.label = "accel_maternal",
                                    .unit = "g",
                                    .rate_hz = signal->rate_hz,
                                    .samples = llround(options->duration_s * signal->rate_hz)};
        if (c < model->sensors)
            snprintf(channels[c].label, sizeof channels[c].label, "accel_%zu", c + 1);
    }
    ctg_signal_model drawing = {MODEL_HZ, BLOCK_SIZE, draw, close_model, model};
    return ctg_render(&drawing, channels, model->channels, error);
}
