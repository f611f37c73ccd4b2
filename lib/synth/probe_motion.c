/*
 * Trunk and limbs return noise whose pitch follows their speed, which is a few cm/s. When the
 * mother moves, all the tissue in the beam does, and the probe rubs on her skin.
 */
#include "synth/probe_motion.h"

#include <stdlib.h>

static const double LOWEST_HZ[] = {50, 25, 40, 60, 25, 40},
                    HIGHEST_HZ[] = {140, 70, 110, 200, 120, 150};
static const double RELATIVE_BAND = 0.5;
static const double MOTHER_SIZE = 2, RUBBING_SIZE = 1; /* Over the fetal heart's sound. */
static const double RUBBING_HZ = 500;

bool ctg_probe_motion_plan(ctg_probe_motion *motion, const ctg_physiology_options *options,
                           size_t fetus, ctg_error *error) {
    motion->rubbing = ctg_band_noise(RUBBING_HZ, motion->rate_hz);
    motion->rng = ctg_random_new(options->seed, "tissue", fetus, error);
    return motion->rng && ctg_plan_motion(options, fetus, &motion->fetus.mover, error) &&
           ctg_plan_motion(options, CTG_THE_MOTHER, &motion->mother.mover, error);
}

/* Returns the tissue's echo, which has the root mean square `effort`. */
static double echo(ctg_probe_motion *probe, ctg_tissue *tissue, double time_s, double *amplitude) {
    bool is_new;
    const ctg_motion *motion = ctg_motion_at(&tissue->mover, time_s, &is_new);
    *amplitude = ctg_motion_amplitude(motion, time_s);
    if (!motion)
        return 0;
    if (is_new)
        tissue->peak_hz =
            ctg_random_uniform(probe->rng, LOWEST_HZ[motion->type], HIGHEST_HZ[motion->type]);
    double kept = exp(-M_PI * RELATIVE_BAND * tissue->peak_hz / probe->rate_hz);
    double fresh = sqrt(1 - kept * kept);
    double turn = 2 * M_PI * tissue->peak_hz * *amplitude / motion->strength / probe->rate_hz;
    double cosine = kept * cos(turn), sine = kept * sin(turn);
    double real = tissue->real * cosine - tissue->imaginary * sine;
    tissue->imaginary =
        tissue->real * sine + tissue->imaginary * cosine + fresh * ctg_random_normal(probe->rng);
    tissue->real = real + fresh * ctg_random_normal(probe->rng);
    return *amplitude * tissue->real;
}

double ctg_probe_motion_step(ctg_probe_motion *motion, double time_s) {
    double amplitude;
    double sound = motion->movement_rms * echo(motion, &motion->fetus, time_s, &amplitude);
    sound += MOTHER_SIZE * motion->heart_rms * echo(motion, &motion->mother, time_s, &amplitude);
    if (amplitude > 0)
        sound += RUBBING_SIZE * motion->heart_rms * amplitude *
                 ctg_next_noise(&motion->rubbing, motion->rng);
    return sound;
}

void ctg_probe_motion_clear(ctg_probe_motion *motion) {
    free(motion->fetus.mover.items);
    free(motion->mother.mover.items);
    gsl_rng_free(motion->rng);
    *motion = (ctg_probe_motion){0};
}
