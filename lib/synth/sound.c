/* Heart sounds. Each closing of valves is a tone under a Gaussian envelope. */
#include <math.h>
#include <stdio.h>

#include "core/array.h"
#include "core/range.h"
#include "synth/random.h"
#include "synth/renderer.h"
#include "synth/systole.h"

/* A beat is drawn whole, so the overlap-add buffer reaches well past the block that is being
 * finished. */
enum { MODEL_HZ = 1000, BLOCK_SIZE = MODEL_HZ, OVERLAP_SIZE = 3 * BLOCK_SIZE };
enum { SOUNDS = 2, MAX_MICROPHONES = 16 };
static const double LOOK_AHEAD_S = 0.2; /* A tone begins before the beat's time. */

static const double LEVEL_RMS = 0.05; /* Full scale is 1. */
static const double FALL_OFF = 0.5;   /* Of the fetus's amplitude, from microphone to microphone. */
static const double STRENGTH_SPREAD = 0.15, PITCH_SPREAD = 0.05; /* Of their logarithms. */
static const double ENVELOPE_WIDTHS = 4;

typedef struct {
    double pitch_hz, width_s, amplitude;
} tone;

typedef struct {
    tone tones[SOUNDS];
    double delay_s; /* To the first sound. The second comes a systole later. */
    ctg_cycle_timing timing;
} cycle;

static const cycle FETAL_CYCLE = {{{45, 0.012, 1}, {65, 0.009, 0.6}}, 0.035, {0.43, 0.175}};
static const cycle SIMILAR_CYCLE = {{{45, 0.014, 1}, {50, 0.012, 0.9}}, 0.035, {0.43, 0.175}};
static const cycle MATERNAL_CYCLE = {{{20, 0.03, 1}, {30, 0.022, 0.6}}, 0.06, {0.8, 0.31}};

typedef struct {
    const cycle *cycle;
    const ctg_beats *beats;
    size_t next_beat;
    double rms, held_systole_s;
    gsl_rng *rng;
    double overlap[OVERLAP_SIZE]; /* From the start of the block. */
} heart;

typedef struct {
    heart fetus, mother;
    int64_t next_block;
    size_t microphones;
    double noise_rms;
    gsl_rng *noise[MAX_MICROPHONES];
    ctg_events dropouts;
    size_t next_dropout;
} sound_model;

ctg_sound_signal ctg_sound_signal_defaults(void) {
    return (ctg_sound_signal){
        .rate_hz = MODEL_HZ, .microphones = 1, .snr_db = 10, .mother_db = NAN};
}

static void draw_tone(heart *source, const tone *sound, double centre_s, double scale) {
    double size = scale * sound->amplitude *
                  exp(STRENGTH_SPREAD * (ctg_random_normal(source->rng) - STRENGTH_SPREAD));
    double pitch_hz = sound->pitch_hz * exp(PITCH_SPREAD * ctg_random_normal(source->rng));
    double phase = ctg_random_uniform(source->rng, -1, 1);
    double reach_s = ENVELOPE_WIDTHS * sound->width_s;
    long end = lround(fmin((centre_s + reach_s) * MODEL_HZ, OVERLAP_SIZE));
    for (long i = lround(fmax((centre_s - reach_s) * MODEL_HZ, 0)); i < end; i++) {
        double time_s = (double)i / MODEL_HZ - centre_s;
        source->overlap[i] += size * exp(-0.5 * pow(time_s / sound->width_s, 2)) *
                              sin(2 * M_PI * pitch_hz * time_s + phase);
    }
}

static void draw_beat(heart *source, double time_s, double interval_s) {
    const cycle *pattern = source->cycle;
    double energy = 0;
    for (size_t s = 0; s < SOUNDS; s++)
        energy += pow(pattern->tones[s].amplitude, 2) * pattern->tones[s].width_s * sqrt(M_PI) / 2;
    double scale = source->rms * sqrt(interval_s / energy);
    double systole_s = pattern->timing.usual_systole_s *
                       ctg_systole_stretch(pattern->timing, source->held_systole_s, interval_s);
    draw_tone(source, &pattern->tones[0], time_s + pattern->delay_s, scale);
    draw_tone(source, &pattern->tones[1], time_s + pattern->delay_s + systole_s, scale);
}

/* Moves the overlap-add buffer on to the block at `start_s` and completes that block. */
static void draw_heart(heart *source, double start_s) {
    memmove(source->overlap, source->overlap + BLOCK_SIZE,
            (OVERLAP_SIZE - BLOCK_SIZE) * sizeof(double));
    memset(source->overlap + OVERLAP_SIZE - BLOCK_SIZE, 0, BLOCK_SIZE * sizeof(double));
    double horizon_s = start_s + (double)BLOCK_SIZE / MODEL_HZ + LOOK_AHEAD_S;
    for (; source->next_beat < source->beats->count; source->next_beat++) {
        const ctg_beat *beat = &source->beats->items[source->next_beat];
        if (beat->time_s >= horizon_s)
            break;
        draw_beat(source, beat->time_s - start_s,
                  isnan(beat->rr_ms) ? source->cycle->timing.usual_interval_s : beat->rr_ms / 1000);
    }
}

static void silence_dropouts(sound_model *model, int64_t first) {
    const ctg_events *dropouts = &model->dropouts;
    for (int i = 0; i < BLOCK_SIZE; i++) {
        double time_s = (double)(first + i) / MODEL_HZ;
        while (model->next_dropout < dropouts->count &&
               dropouts->items[model->next_dropout].end_s < time_s)
            model->next_dropout++;
        if (model->next_dropout < dropouts->count &&
            dropouts->items[model->next_dropout].start_s <= time_s)
            model->fetus.overlap[i] = 0;
    }
}

static void draw(void *state, size_t channel, int64_t first, double *values) {
    sound_model *model = state;
    if (first == model->next_block) {
        draw_heart(&model->fetus, (double)first / MODEL_HZ);
        draw_heart(&model->mother, (double)first / MODEL_HZ);
        silence_dropouts(model, first);
        model->next_block += BLOCK_SIZE;
    }
    size_t distance = model->microphones - 1 - channel;
    double nearness = pow(FALL_OFF, (double)distance);
    for (int i = 0; i < BLOCK_SIZE; i++)
        values[i] = nearness * model->fetus.overlap[i] + model->mother.overlap[i] +
                    model->noise_rms * ctg_random_normal(model->noise[distance]);
}

static void close_model(void *state) {
    sound_model *model = state;
    gsl_rng_free(model->fetus.rng);
    gsl_rng_free(model->mother.rng);
    for (size_t m = 0; m < MAX_MICROPHONES; m++)
        gsl_rng_free(model->noise[m]);
    ctg_events_clear(&model->dropouts);
    free(model);
}

/* Draws their times, and adds them to the truth as well. With no fetus, one spans the whole. */
static bool plan_dropouts(sound_model *model, ctg_physiology *physiology, double per_hour,
                          ctg_error *error) {
    const ctg_physiology_options *options = &physiology->options;
    ctg_episode kind = {"signal_loss", per_hour, 3, 15};
    gsl_rng *rng = ctg_random_new(options->seed, kind.kind, 0, error);
    bool done = rng != NULL;
    if (done && options->fetuses > 0)
        done = ctg_random_episodes(rng, &kind, 1, options->duration_s, &model->dropouts, error);
    else if (done)
        done = ctg_events_add(&model->dropouts, kind.kind, NULL, 0, options->duration_s, error);
    gsl_rng_free(rng);
    ctg_events *truth = &physiology->fetus[0].events;
    for (size_t i = 0; done && i < model->dropouts.count; i++)
        done = ctg_events_add(truth, kind.kind, NULL, model->dropouts.items[i].start_s,
                              model->dropouts.items[i].end_s, error) != NULL;
    ctg_events_sort(truth);
    return done;
}

static bool build_model(sound_model *model, ctg_physiology *physiology,
                        const ctg_sound_signal *signal, ctg_error *error) {
    double noise = pow(10, -signal->snr_db / 20);
    double mother = isnan(signal->mother_db) ? 0 : pow(10, signal->mother_db / 20);
    double fetal_rms = LEVEL_RMS / sqrt(1 + noise * noise + mother * mother);
    int seed = physiology->options.seed;
    model->fetus =
        (heart){signal->has_similar_sounds ? &SIMILAR_CYCLE : &FETAL_CYCLE,
                &physiology->fetus[0].beats, .rms = fetal_rms, .held_systole_s = signal->systole_s,
                .rng = ctg_random_new(seed, "fetal sounds", 0, error)};
    model->mother = (heart){&MATERNAL_CYCLE, &physiology->mother.beats, .rms = mother * fetal_rms,
                            .rng = ctg_random_new(seed, "maternal sounds", 0, error)};
    model->noise_rms = noise * fetal_rms;
    model->microphones = (size_t)signal->microphones;
    for (size_t m = 0; m < model->microphones; m++) {
        model->noise[m] = ctg_random_new(seed, "noise", m, error);
        if (!model->noise[m])
            return false;
    }
    return model->fetus.rng && model->mother.rng &&
           plan_dropouts(model, physiology, signal->dropouts_per_hour, error);
}

static bool check(const ctg_physiology *physiology, const ctg_sound_signal *signal,
                  ctg_error *error) {
    if (physiology->options.fetuses > 1)
        return CTG_FAIL(error, "heart sounds are simulated for one fetus; leave out the twin");
    return ctg_in_range("the sampling rate in Hz", signal->rate_hz, 250, 192000, error) &&
           ctg_in_range("the number of microphones", signal->microphones, 1, MAX_MICROPHONES,
                        error) &&
           ctg_in_range("the signal-to-noise ratio in dB", signal->snr_db, -40, 120, error) &&
           ctg_in_range("the systole in seconds", signal->systole_s, 0, 0.5, error) &&
           (isnan(signal->mother_db) ||
            ctg_in_range("the mother's level in dB", signal->mother_db, -60, 40, error));
}

ctg_recording *ctg_synth_sound(ctg_physiology *physiology, const ctg_sound_signal *signal,
                               ctg_error *error) {
    sound_model *model =
        check(physiology, signal, error) ? ctg_allocate(1, sizeof *model, error) : NULL;
    if (!model)
        return NULL;
    if (!build_model(model, physiology, signal, error)) {
        close_model(model);
        return NULL;
    }
    ctg_channel channels[MAX_MICROPHONES] = {0};
    for (size_t m = 0; m < model->microphones; m++) {
        snprintf(channels[m].label, sizeof channels[m].label, "PCG%zu", m + 1);
        channels[m].rate_hz = signal->rate_hz;
        channels[m].samples = llround(physiology->options.duration_s * signal->rate_hz);
    }
    ctg_signal_model drawing = {MODEL_HZ, BLOCK_SIZE, draw, close_model, model};
    return ctg_render(&drawing, channels, model->microphones, error);
}
