/*
 * Abdominal ECG. Each heart is a dipole in a uniform conductor, seen by electrodes on the abdomen
 * against one on the back. Lengths are in trunk radii: x is to the left, y forwards and z up.
 */
#include <math.h>
#include <stdio.h>

#include "core/array.h"
#include "core/range.h"
#include "synth/coloured_noise.h"
#include "synth/electrode_motion.h"
#include "synth/motion.h"
#include "synth/renderer.h"

enum { MODEL_HZ = 1000, BLOCK_SIZE = 1000, MAX_LEADS = CTG_MAX_ELECTRODES };
enum { MOTHER = CTG_THE_MOTHER, HEARTS };

static const double MOTHER_PEAK_UV = 100; /* Root mean square over the leads and directions. */
static const double BREATH_HZ = 0.27, BREATH_RADIANS = 0.08, BREATH_DEPTH = 0.05;
static const double FADE_S = 0.25;           /* Either side of a dropout or a burst. */
static const double BURST_GAIN = 5;          /* Of the mother's muscle noise. */
static const double FETAL_MUSCLE_SIZE = 0.1; /* Over the fetal R wave, while the fetus turns. */
static const double WHITE_SHARE = 0.2, COMMON_SHARE = 0.3; /* Of the noise's power. */
static const double MUSCLE_CENTRE_HZ = 60, MUSCLE_Q = 0.5, WANDER_HZ = 0.3;
static const ctg_vector3 BACK = {0, -1, 0};
static const ctg_vector3 MOTHERS_HEART = {0.2, 0.2, 1.9};
static const struct {
    const char *label;
    double around, up;
} ARRAY[] = {
    {"up", 0, 0.5}, {"down", 0, -0.5}, {"left", 0.5, 0}, {"right", -0.5, 0}, {"middle", 0, 0}};

typedef struct {
    ctg_dipole dipole;
    ctg_vector3 field[MAX_LEADS]; /* Microvolts for each unit of moment. */
    ctg_vector3 axes[3];          /* Where the heart's own axes pointed after its last turn. */
    ctg_events rotations, dropouts;
    size_t next_rotation, next_dropout;
    ctg_vector3 turn_axis;
    double turn_radians;
    gsl_rng *rng;
    ctg_coloured_noise muscle;
    ctg_vector3 moments[BLOCK_SIZE];
} heart;

typedef struct {
    gsl_rng *rng;
    ctg_coloured_noise muscle, wander;
    double common_gain, mains_gain, mains_phase;
} electrode;

typedef struct {
    ctg_abdominal_signal signal;
    heart hearts[HEARTS];
    electrode electrodes[MAX_LEADS];
    double noise_uv;
    ctg_events bursts;
    size_t next_burst;
    electrode common; /* The one on the back, whose noise is in every lead. */
    double common_noise[BLOCK_SIZE], muscle_gain[BLOCK_SIZE];
    ctg_electrode_layout layout;
    ctg_electrode_motion *motion; /* NULL if nobody moves. */
    double motion_uv[BLOCK_SIZE][MAX_LEADS];
} body;

ctg_abdominal_signal ctg_abdominal_signal_defaults(void) {
    return (ctg_abdominal_signal){.rate_hz = 1000,
                                  .leads = 4,
                                  .fetal_db = -14,
                                  .snr_db = 20,
                                  .mains_hz = 50,
                                  .mains_uv = 5,
                                  .wander_uv = 50,
                                  .movement_db = -6};
}

static ctg_coloured_noise muscle_noise(void) {
    return ctg_filtered_noise(ctg_biquad_bandpass(MUSCLE_CENTRE_HZ, MUSCLE_Q, MODEL_HZ), MODEL_HZ);
}

/* 1 within a span, falling to 0 on either side. */
static double presence(const ctg_events *spans, size_t *next, double time_s) {
    while (*next < spans->count && spans->items[*next].end_s + FADE_S < time_s)
        ++*next;
    if (*next == spans->count)
        return 0;
    const ctg_event *span = &spans->items[*next];
    double outside_s = fmax(fmax(span->start_s - time_s, time_s - span->end_s), 0);
    return outside_s < FADE_S ? (1 + cos(M_PI * outside_s / FADE_S)) / 2 : 0;
}

static void turn_axes(heart *source) {
    for (size_t a = 0; a < 3; a++)
        source->axes[a] =
            ctg_vector3_rotate(source->axes[a], source->turn_axis, source->turn_radians);
    source->turn_axis = ctg_random_direction(source->rng);
    source->turn_radians = ctg_random_uniform(source->rng, M_PI / 6, M_PI / 2);
}

/* How far the fetus is through a rotation, from 0 to 1. */
static double turn_progress(heart *fetus, double time_s) {
    for (; fetus->next_rotation < fetus->rotations.count; fetus->next_rotation++) {
        const ctg_event *span = &fetus->rotations.items[fetus->next_rotation];
        if (time_s < span->end_s)
            return fmax(time_s - span->start_s, 0) / (span->end_s - span->start_s);
        turn_axes(fetus);
    }
    return 0;
}

static ctg_vector3 oriented(const heart *source, ctg_vector3 own, double size) {
    const ctg_vector3 *axes = source->axes;
    return (ctg_vector3){size * (own.x * axes[0].x + own.y * axes[1].x + own.z * axes[2].x),
                         size * (own.x * axes[0].y + own.y * axes[1].y + own.z * axes[2].y),
                         size * (own.x * axes[0].z + own.y * axes[1].z + own.z * axes[2].z)};
}

static ctg_vector3 fetal_moment(heart *fetus, double time_s) {
    double progress = turn_progress(fetus, time_s);
    double size = 1 - presence(&fetus->dropouts, &fetus->next_dropout, time_s);
    ctg_vector3 own = ctg_dipole_moment(&fetus->dipole, time_s);
    if (progress == 0)
        return oriented(fetus, own, size);
    own.z += FETAL_MUSCLE_SIZE * sin(M_PI * progress) * ctg_next_noise(&fetus->muscle, fetus->rng);
    return ctg_vector3_rotate(oriented(fetus, own, size), fetus->turn_axis,
                              fetus->turn_radians * (1 - cos(M_PI * progress)) / 2);
}

static ctg_vector3 maternal_moment(heart *mother, double time_s) {
    double breath = sin(2 * M_PI * BREATH_HZ * time_s);
    ctg_vector3 own = ctg_dipole_moment(&mother->dipole, time_s);
    return ctg_vector3_rotate(oriented(mother, own, 1 + BREATH_DEPTH * breath), mother->turn_axis,
                              BREATH_RADIANS * breath);
}

static void add_motion(body *model, size_t at, double time_s) {
    model->muscle_gain[at] *=
        ctg_electrode_motion_step(model->motion, time_s, model->motion_uv[at]);
    for (size_t h = 0; h < HEARTS; h++) {
        ctg_vector3 *moment = &model->hearts[h].moments[at];
        *moment = ctg_electrode_motion_rotate(model->motion, h, *moment);
    }
}

static void draw_sources(body *model, int64_t first) {
    for (size_t i = 0; i < BLOCK_SIZE; i++) {
        double time_s = (double)(first + (int64_t)i) / MODEL_HZ;
        for (size_t h = 0; h < CTG_MAX_FETUSES; h++)
            if (model->hearts[h].dipole.beats->count > 0)
                model->hearts[h].moments[i] = fetal_moment(&model->hearts[h], time_s);
        model->hearts[MOTHER].moments[i] = maternal_moment(&model->hearts[MOTHER], time_s);
        model->common_noise[i] = ctg_next_noise(&model->common.muscle, model->common.rng);
        model->muscle_gain[i] =
            1 + (BURST_GAIN - 1) * presence(&model->bursts, &model->next_burst, time_s);
        if (model->motion)
            add_motion(model, i, time_s);
    }
}

static void draw(void *state, size_t channel, int64_t first, double *values) {
    body *model = state;
    electrode *lead = &model->electrodes[channel];
    if (channel == 0)
        draw_sources(model, first);
    for (size_t i = 0; i < BLOCK_SIZE; i++) {
        double cycles = model->signal.mains_hz * (double)(first + (int64_t)i) / MODEL_HZ;
        double muscle =
            sqrt(1 - WHITE_SHARE - COMMON_SHARE) * ctg_next_noise(&lead->muscle, lead->rng);
        muscle += sqrt(COMMON_SHARE) * lead->common_gain * model->common_noise[i];
        double white = sqrt(WHITE_SHARE) * ctg_random_normal(lead->rng);
        values[i] = model->noise_uv * (model->muscle_gain[i] * muscle + white) +
                    model->signal.wander_uv * ctg_next_noise(&lead->wander, lead->rng) +
                    model->signal.mains_uv * lead->mains_gain *
                        sin(2 * M_PI * (cycles - floor(cycles)) + lead->mains_phase);
        for (size_t h = 0; h < HEARTS; h++)
            values[i] +=
                ctg_vector3_dot(model->hearts[h].field[channel], model->hearts[h].moments[i]);
        if (model->motion)
            values[i] += model->motion_uv[i][channel];
    }
}

static void close_body(void *state) {
    body *model = state;
    for (size_t h = 0; h < HEARTS; h++) {
        gsl_rng_free(model->hearts[h].rng);
        ctg_events_clear(&model->hearts[h].rotations);
        ctg_events_clear(&model->hearts[h].dropouts);
    }
    for (size_t c = 0; c < MAX_LEADS; c++)
        gsl_rng_free(model->electrodes[c].rng);
    gsl_rng_free(model->common.rng);
    ctg_events_clear(&model->bursts);
    ctg_electrode_motion_free(model->motion);
    free(model);
}

/* A sunflower's spiral about the navel spreads any number of electrodes evenly. */
static ctg_vector3 electrode_place(size_t index, int count) {
    const double golden_angle = M_PI * (3 - sqrt(5.0)), reach = 0.9;
    double radius = reach * sqrt(((double)index + 0.5) / count);
    double around = radius * cos(golden_angle * (double)index);
    return (ctg_vector3){sin(around), cos(around), radius * sin(golden_angle * (double)index)};
}

static ctg_electrode_layout lay_out(const ctg_abdominal_signal *signal) {
    ctg_electrode_layout layout = {
        .rate_hz = MODEL_HZ,
        .count = (size_t)signal->leads,
        .back = BACK,
        .fetal_muscle_uv = MOTHER_PEAK_UV * pow(10, (signal->fetal_db + signal->movement_db) / 20)};
    for (size_t c = 0; c < layout.count; c++)
        layout.places[c] = signal->is_array ? (ctg_vector3){sin(ARRAY[c].around),
                                                            cos(ARRAY[c].around), ARRAY[c].up}
                                            : electrode_place(c, signal->leads);
    return layout;
}

static void set_fields(heart *source, ctg_vector3 place, const ctg_electrode_layout *layout,
                       double peak_uv) {
    int leads = (int)layout->count;
    ctg_vector3 back = ctg_lead_field(place, BACK);
    double power = 0;
    for (size_t c = 0; c < (size_t)leads; c++) {
        ctg_vector3 front = ctg_lead_field(place, layout->places[c]);
        source->field[c] = (ctg_vector3){front.x - back.x, front.y - back.y, front.z - back.z};
        power += ctg_vector3_dot(source->field[c], source->field[c]) / 3 / leads;
    }
    double gain = peak_uv / sqrt(power);
    for (size_t c = 0; c < (size_t)leads; c++) {
        ctg_vector3 field = source->field[c];
        source->field[c] = (ctg_vector3){gain * field.x, gain * field.y, gain * field.z};
    }
}

static bool place_heart(body *model, ctg_physiology *physiology, size_t index, ctg_error *error) {
    heart *source = &model->hearts[index];
    bool is_fetal = index != MOTHER;
    source->rng = ctg_random_new(physiology->options.seed, "dipole", index, error);
    if (!source->rng)
        return false;
    const ctg_record *record = is_fetal ? &physiology->fetus[index] : &physiology->mother;
    source->dipole = (ctg_dipole){.beats = &record->beats, .is_fetal = is_fetal};
    source->muscle = muscle_noise();
    source->axes[0].x = source->axes[1].y = source->axes[2].z = 1;
    source->turn_axis = ctg_random_direction(source->rng);
    source->turn_radians = ctg_random_uniform(source->rng, 0, is_fetal ? M_PI : M_PI / 6);
    turn_axes(source);

    ctg_vector3 place = MOTHERS_HEART;
    if (is_fetal) {
        place.x = ctg_random_uniform(source->rng, -0.4, 0.4);
        place.y = ctg_random_uniform(source->rng, 0.1, 0.4);
        place.z = ctg_random_uniform(source->rng, -0.4, 0.2);
    }
    set_fields(source, place, &model->layout,
               MOTHER_PEAK_UV * pow(10, is_fetal ? model->signal.fetal_db / 20 : 0));
    return true;
}

static bool place_electrode(electrode *lead, int seed, size_t index, ctg_error *error) {
    lead->rng = ctg_random_new(seed, "electrode", index, error);
    if (!lead->rng)
        return false;
    lead->muscle = muscle_noise();
    lead->wander = ctg_filtered_noise(ctg_biquad_lowpass(WANDER_HZ, CTG_Q_BUTTERWORTH, MODEL_HZ),
                                      20 * MODEL_HZ);
    lead->common_gain = ctg_random_uniform(lead->rng, 0.7, 1.3);
    lead->mains_gain = ctg_random_uniform(lead->rng, 0.5, 1.5);
    lead->mains_phase = ctg_random_uniform(lead->rng, 0, 2 * M_PI);
    return true;
}

/* Draws the spans of one kind, and adds them to a fetus's truth too. */
static bool plan(ctg_physiology *physiology, size_t index, ctg_episode episode, ctg_events *spans,
                 ctg_error *error) {
    ctg_events *truth = &physiology->fetus[index].events;
    gsl_rng *rng = ctg_random_new(physiology->options.seed, episode.kind, index, error);
    bool done =
        rng && ctg_random_episodes(rng, &episode, 1, physiology->options.duration_s, spans, error);
    gsl_rng_free(rng);
    for (size_t i = 0; done && i < spans->count; i++)
        done = ctg_events_add(truth, episode.kind, NULL, spans->items[i].start_s,
                              spans->items[i].end_s, error) != NULL;
    ctg_events_sort(truth);
    return done;
}

static bool build(body *model, ctg_physiology *physiology, ctg_error *error) {
    const ctg_abdominal_signal *signal = &model->signal;
    const ctg_episode rotation = {"rotation", signal->rotations_per_hour, 2, 8};
    const ctg_episode dropout = {"signal_loss", signal->dropouts_per_hour, 3, 15};
    const ctg_episode burst = {"muscle_noise", signal->bursts_per_hour, 1, 6};
    int seed = physiology->options.seed;
    model->noise_uv = MOTHER_PEAK_UV * pow(10, (signal->fetal_db - signal->snr_db) / 20);
    model->layout = lay_out(signal);
    if ((signal->is_array || ctg_has_motion(&physiology->options)) &&
        !(model->motion = ctg_electrode_motion_new(&physiology->options, &model->layout, error)))
        return false;

    bool done = place_electrode(&model->common, seed, MAX_LEADS, error) &&
                plan(physiology, 0, burst, &model->bursts, error);
    for (size_t c = 0; done && c < (size_t)signal->leads; c++)
        done = place_electrode(&model->electrodes[c], seed, c, error);
    for (size_t h = 0; done && h < HEARTS; h++)
        done = place_heart(model, physiology, h, error);
    for (size_t h = 0; done && h < (size_t)physiology->options.fetuses; h++)
        done = plan(physiology, h, rotation, &model->hearts[h].rotations, error) &&
               plan(physiology, h, dropout, &model->hearts[h].dropouts, error);
    if (done && physiology->options.fetuses == 0) {
        ctg_events *truth = &physiology->fetus[0].events;
        done = ctg_events_add(truth, dropout.kind, NULL, 0, physiology->options.duration_s, error);
        ctg_events_sort(truth);
    }
    return done;
}

static bool check(const ctg_abdominal_signal *signal, ctg_error *error) {
    if (signal->is_array && signal->leads != CTG_COUNT(ARRAY))
        return CTG_FAIL(error, "an array has five leads, not %d", signal->leads);
    return ctg_in_range("a movement's level in dB", signal->movement_db, -60, 20, error) &&
           ctg_in_range("the sampling rate in Hz", signal->rate_hz, 100, 16000, error) &&
           ctg_in_range("the number of leads", signal->leads, 1, MAX_LEADS, error) &&
           ctg_in_range("the fetal level in dB", signal->fetal_db, -60, 20, error) &&
           ctg_in_range("the signal-to-noise ratio in dB", signal->snr_db, -40, 120, error) &&
           ctg_in_range("the mains frequency in Hz", signal->mains_hz, 45, 65, error) &&
           ctg_in_range("the mains level in uV", signal->mains_uv, 0, 1e4, error) &&
           ctg_in_range("the wander in uV", signal->wander_uv, 0, 1e4, error);
}

ctg_recording *ctg_synth_abdominal(ctg_physiology *physiology, const ctg_abdominal_signal *signal,
                                   ctg_error *error) {
    body *model = check(signal, error) ? ctg_allocate(1, sizeof *model, error) : NULL;
    if (!model)
        return NULL;
    model->signal = *signal;
    if (!build(model, physiology, error)) {
        close_body(model);
        return NULL;
    }
    ctg_channel channels[MAX_LEADS] = {0};
    for (size_t c = 0; c < (size_t)signal->leads; c++) {
        snprintf(channels[c].label, sizeof channels[c].label, "Abdomen_%zu", c + 1);
        if (signal->is_array)
            snprintf(channels[c].label, sizeof channels[c].label, "%s", ARRAY[c].label);
        snprintf(channels[c].unit, sizeof channels[c].unit, "uV");
        channels[c].rate_hz = signal->rate_hz;
        channels[c].samples = llround(physiology->options.duration_s * signal->rate_hz);
    }
    ctg_signal_model drawing = {MODEL_HZ, BLOCK_SIZE, draw, close_body, model};
    return ctg_render(&drawing, channels, (size_t)signal->leads, error);
}
