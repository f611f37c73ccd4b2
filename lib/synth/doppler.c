/*
 * Doppler audio. Each moving structure returns a burst of noise, as its many scatterers add with
 * random phases, and the burst's pitch follows its speed: 26 Hz for each cm/s with a 2 MHz probe.
 */
#include <math.h>
#include <stdio.h>

#include "core/array.h"
#include "core/range.h"
#include "synth/probe_motion.h"
#include "synth/random.h"
#include "synth/renderer.h"
#include "synth/systole.h"

/* A beat is drawn whole, so the overlap-add buffer reaches well past the block that is being
 * finished. */
enum { MODEL_HZ = 4000, BLOCK_SIZE = MODEL_HZ, OVERLAP_SIZE = 4 * BLOCK_SIZE, MAX_MOTIONS = 8 };
static const double LOOK_AHEAD_S = 0.5; /* The atria move before the beat's time. */

static const double LEVEL_RMS = 0.05;      /* Of everything but knocks; full scale is 1. */
static const double RELATIVE_BAND = 0.35;  /* A burst's bandwidth over its highest pitch. */
static const double STRENGTH_SPREAD = 0.2; /* Of a burst's log amplitude, as the fetus shifts. */
static const double STRENGTH_MEMORY_S = 8;
static const double JITTER_S = 0.001; /* Of each motion about its place in the cycle. */
static const double FADE_S = 0.25;    /* Either side of a dropout. */

typedef struct {
    double start_s, duration_s; /* From the beat, in a cycle of the usual length. */
    double peak_hz, amplitude;
} motion;

typedef struct {
    const motion *motions;
    size_t count;
    ctg_cycle_timing timing;
} cycle;

static const motion FETAL_MOTIONS[] = {
    {-0.075, 0.065, 190, 0.35}, /* The atria contract. */
    {0.015, 0.022, 520, 0.55},  /* The mitral and tricuspid valves close. */
    {0.050, 0.022, 640, 0.45},  /* The aortic and pulmonary valves open. */
    {0.040, 0.130, 240, 1.00},  /* The ventricles' walls move in. */
    {0.220, 0.020, 680, 0.45},  /* The aortic and pulmonary valves close. */
    {0.262, 0.024, 480, 0.35},  /* The mitral and tricuspid valves open. */
    {0.245, 0.085, 200, 0.55},  /* The ventricles' walls move out. */
};
/* At some angles the probe hears only the walls moving in and out. */
static const motion SIMILAR_MOTIONS[] = {{0.015, 0.075, 300, 1.00}, {0.220, 0.062, 340, 0.85}};
static const motion MATERNAL_MOTIONS[] = {
    {0.180, 0.220, 320, 1.00}, /* The pulse reaches an artery in the beam. */
    {0.400, 0.250, 150, 0.30}, /* Its wall recoils. */
};
static const cycle FETAL_CYCLE = {FETAL_MOTIONS, CTG_COUNT(FETAL_MOTIONS), {0.43, 0.205}};
static const cycle SIMILAR_CYCLE = {SIMILAR_MOTIONS, CTG_COUNT(SIMILAR_MOTIONS), {0.43, 0.205}};
static const cycle MATERNAL_CYCLE = {MATERNAL_MOTIONS, CTG_COUNT(MATERNAL_MOTIONS), {0.8, 0.31}};

/* One heart as one probe hears it. */
typedef struct {
    const cycle *cycle;
    const ctg_beats *beats;
    size_t next_beat;
    double rms, held_systole_s;
    gsl_rng *rng;
    double strength[MAX_MOTIONS]; /* Each wanders with unit variance. */
    double overlap[OVERLAP_SIZE]; /* From the start of the block. */
} echo;

typedef struct {
    echo fetus, mother;
    double noise_rms;
    gsl_rng *noise;
    ctg_events dropouts, knocks;
    size_t next_dropout, next_knock;
    ctg_probe_motion motion;
} probe;

ctg_doppler_signal ctg_doppler_signal_defaults(void) {
    return (ctg_doppler_signal){.rate_hz = MODEL_HZ, .snr_db = 15, .mother_db = NAN};
}

/* Noise through a resonator whose pitch, like the loudness, rises and falls with the speed. */
static void draw_burst(echo *source, const motion *burst) {
    double kept = exp(-M_PI * RELATIVE_BAND * burst->peak_hz / MODEL_HZ);
    double fresh = sqrt(1 - kept * kept);
    double real = ctg_random_normal(source->rng), imaginary = ctg_random_normal(source->rng);
    double start = burst->start_s * MODEL_HZ, length = burst->duration_s * MODEL_HZ;
    long end = lround(fmin(ceil(start + length), OVERLAP_SIZE));
    for (long i = lround(fmax(ceil(start), 0)); i < end; i++) {
        double speed = sin(M_PI * ((double)i - start) / length);
        double turn = 2 * M_PI * burst->peak_hz * speed / MODEL_HZ;
        double cosine = kept * cos(turn), sine = kept * sin(turn);
        double turned = real * cosine - imaginary * sine;
        imaginary = real * sine + imaginary * cosine + fresh * ctg_random_normal(source->rng);
        real = turned + fresh * ctg_random_normal(source->rng);
        source->overlap[i] += burst->amplitude * speed * speed * real;
    }
}

/* The mean of sin^4, the square of a burst's envelope, is 3/8. */
static double cycle_energy(const cycle *pattern) {
    double energy = 0;
    for (size_t m = 0; m < pattern->count; m++)
        energy += pow(pattern->motions[m].amplitude, 2) * pattern->motions[m].duration_s * 3 / 8;
    return energy;
}

static void draw_beat(echo *source, double time_s, double interval_s) {
    const cycle *pattern = source->cycle;
    double stretch = ctg_systole_stretch(pattern->timing, source->held_systole_s, interval_s);
    double scale = source->rms * sqrt(interval_s / (stretch * cycle_energy(pattern)));
    for (size_t m = 0; m < pattern->count; m++) {
        source->strength[m] = ctg_random_gauss_markov(source->rng, source->strength[m], interval_s,
                                                      STRENGTH_MEMORY_S);
        motion burst = pattern->motions[m];
        burst.start_s =
            time_s + stretch * burst.start_s + JITTER_S * ctg_random_normal(source->rng);
        burst.duration_s *= stretch;
        /* Less the spread once more, which keeps the mean power as it was. */
        burst.amplitude *= scale * exp(STRENGTH_SPREAD * (source->strength[m] - STRENGTH_SPREAD));
        draw_burst(source, &burst);
    }
}

/* Moves the overlap-add buffer on to the block at `start_s` and completes that block. */
static void draw_echo(echo *source, double start_s) {
    memmove(source->overlap, source->overlap + BLOCK_SIZE,
            (OVERLAP_SIZE - BLOCK_SIZE) * sizeof(double));
    memset(source->overlap + OVERLAP_SIZE - BLOCK_SIZE, 0, BLOCK_SIZE * sizeof(double));
    double horizon_s = start_s + (double)BLOCK_SIZE / MODEL_HZ + LOOK_AHEAD_S;
    for (; source->rms > 0 && source->next_beat < source->beats->count; source->next_beat++) {
        const ctg_beat *beat = &source->beats->items[source->next_beat];
        if (beat->time_s >= horizon_s)
            break;
        double interval_s = beat->rr_ms / 1000;
        if (isnan(interval_s))
            interval_s = source->next_beat + 1 < source->beats->count
                             ? beat[1].time_s - beat->time_s
                             : source->cycle->timing.usual_interval_s;
        draw_beat(source, beat->time_s - start_s, interval_s);
    }
}

/* How much of the fetal heart is in the beam: none during a dropout. */
static double in_beam(probe *transducer, double time_s) {
    const ctg_events *dropouts = &transducer->dropouts;
    while (transducer->next_dropout < dropouts->count &&
           dropouts->items[transducer->next_dropout].end_s < time_s)
        transducer->next_dropout++;
    size_t next = transducer->next_dropout;
    double away_s = next < dropouts->count ? dropouts->items[next].start_s - time_s : FADE_S;
    if (next > 0 && time_s - dropouts->items[next - 1].end_s < away_s)
        away_s = time_s - dropouts->items[next - 1].end_s;
    return away_s <= 0 ? 0 : away_s >= FADE_S ? 1 : away_s / FADE_S;
}

/* A knock on the probe: a loud thump that dies away. A shorter one rings higher. */
static double knock(probe *transducer, double time_s) {
    const double amplitude = 0.6, cycles = 14, decay = 5;
    for (; transducer->next_knock < transducer->knocks.count; transducer->next_knock++) {
        const ctg_event *event = &transducer->knocks.items[transducer->next_knock];
        if (time_s < event->start_s)
            break;
        double part = (time_s - event->start_s) / (event->end_s - event->start_s);
        if (part < 1)
            return amplitude * exp(-decay * part) * sin(2 * M_PI * cycles * part);
    }
    return 0;
}

static void draw(void *state, size_t channel, int64_t first, double *values) {
    probe *transducer = (probe *)state + channel;
    draw_echo(&transducer->fetus, (double)first / MODEL_HZ);
    draw_echo(&transducer->mother, (double)first / MODEL_HZ);
    for (int i = 0; i < BLOCK_SIZE; i++) {
        double time_s = (double)(first + i) / MODEL_HZ;
        values[i] = in_beam(transducer, time_s) * transducer->fetus.overlap[i] +
                    transducer->mother.overlap[i] + knock(transducer, time_s) +
                    transducer->noise_rms * ctg_random_normal(transducer->noise);
        if (transducer->motion.rng)
            values[i] += ctg_probe_motion_step(&transducer->motion, time_s);
    }
}

static void close_probes(void *state) {
    probe *probes = state;
    for (size_t p = 0; p < CTG_MAX_FETUSES; p++) {
        gsl_rng_free(probes[p].fetus.rng);
        gsl_rng_free(probes[p].mother.rng);
        gsl_rng_free(probes[p].noise);
        ctg_events_clear(&probes[p].dropouts);
        ctg_events_clear(&probes[p].knocks);
        ctg_probe_motion_clear(&probes[p].motion);
    }
    free(probes);
}

/* Draws the times of one kind of artefact, and adds them to the probe's truth as well. */
static bool plan(ctg_physiology *physiology, size_t index, ctg_episode kind, ctg_events *planned,
                 ctg_error *error) {
    const ctg_physiology_options *options = &physiology->options;
    gsl_rng *rng = ctg_random_new(options->seed, kind.kind, index, error);
    bool done = rng && ctg_random_episodes(rng, &kind, 1, options->duration_s, planned, error);
    gsl_rng_free(rng);
    ctg_events *truth = &physiology->fetus[index].events;
    for (size_t i = 0; done && i < planned->count; i++)
        done = ctg_events_add(truth, kind.kind, NULL, planned->items[i].start_s,
                              planned->items[i].end_s, error) != NULL;
    ctg_events_sort(truth);
    return done;
}

static bool plan_artefacts(probe *transducer, ctg_physiology *physiology, size_t index,
                           const ctg_doppler_signal *signal, ctg_error *error) {
    ctg_episode dropout = {"signal_loss", signal->dropouts_per_hour, 3, 15};
    ctg_episode thump = {"knock", signal->knocks_per_hour, 0.06, 0.2};
    if (!plan(physiology, index, thump, &transducer->knocks, error))
        return false;
    if (physiology->options.fetuses > 0)
        return plan(physiology, index, dropout, &transducer->dropouts, error);
    ctg_events *truth = &physiology->fetus[index].events;
    if (!ctg_events_add(truth, dropout.kind, NULL, 0, physiology->options.duration_s, error))
        return false;
    ctg_events_sort(truth);
    return true;
}

static bool place_probe(probe *transducer, ctg_physiology *physiology, size_t index,
                        const ctg_doppler_signal *signal, ctg_error *error) {
    double noise = pow(10, -signal->snr_db / 20);
    double mother = isnan(signal->mother_db) ? 0 : pow(10, signal->mother_db / 20);
    double fetal_rms = LEVEL_RMS / sqrt(1 + noise * noise + mother * mother);
    int seed = physiology->options.seed;

    transducer->fetus.cycle = signal->has_similar_sounds ? &SIMILAR_CYCLE : &FETAL_CYCLE;
    transducer->fetus.held_systole_s = signal->systole_s;
    transducer->fetus.beats = &physiology->fetus[index].beats;
    transducer->fetus.rms = fetal_rms;
    transducer->fetus.rng = ctg_random_new(seed, "fetal echo", index, error);
    transducer->mother.cycle = &MATERNAL_CYCLE;
    transducer->mother.beats = &physiology->mother.beats;
    transducer->mother.rms = mother * fetal_rms;
    transducer->mother.rng = ctg_random_new(seed, "maternal echo", index, error);
    transducer->noise_rms = noise * fetal_rms;
    transducer->noise = ctg_random_new(seed, "noise", index, error);
    transducer->motion =
        (ctg_probe_motion){.rate_hz = MODEL_HZ,
                           .heart_rms = fetal_rms,
                           .movement_rms = fetal_rms * pow(10, signal->movement_db / 20)};
    if (ctg_has_motion(&physiology->options) &&
        !ctg_probe_motion_plan(&transducer->motion, &physiology->options, index, error))
        return false;
    return transducer->fetus.rng && transducer->mother.rng && transducer->noise &&
           plan_artefacts(transducer, physiology, index, signal, error);
}

static bool check(const ctg_doppler_signal *signal, ctg_error *error) {
    return ctg_in_range("the sampling rate in Hz", signal->rate_hz, 1000, 192000, error) &&
           ctg_in_range("the signal-to-noise ratio in dB", signal->snr_db, -40, 120, error) &&
           ctg_in_range("a movement's level in dB", signal->movement_db, -60, 20, error) &&
           ctg_in_range("the systole in seconds", signal->systole_s, 0, 0.5, error) &&
           (isnan(signal->mother_db) ||
            ctg_in_range("the mother's level in dB", signal->mother_db, -60, 40, error));
}

ctg_recording *ctg_synth_doppler(ctg_physiology *physiology, const ctg_doppler_signal *signal,
                                 ctg_error *error) {
    if (!check(signal, error))
        return NULL;
    probe *probes = ctg_allocate(CTG_MAX_FETUSES, sizeof *probes, error);
    if (!probes)
        return NULL;
    size_t count = physiology->options.fetuses > 1 ? CTG_MAX_FETUSES : 1;
    ctg_channel channels[CTG_MAX_FETUSES] = {0};
    for (size_t p = 0; p < count; p++) {
        snprintf(channels[p].label, sizeof channels[p].label, "doppler%zu", p + 1);
        channels[p].rate_hz = signal->rate_hz;
        channels[p].samples = llround(physiology->options.duration_s * signal->rate_hz);
        if (!place_probe(&probes[p], physiology, p, signal, error)) {
            close_probes(probes);
            return NULL;
        }
    }
    ctg_signal_model model = {MODEL_HZ, BLOCK_SIZE, draw, close_probes, probes};
    ctg_recording *recording = ctg_render(&model, channels, count, error);
    if (recording)
        recording->is_audio = true;
    return recording;
}
