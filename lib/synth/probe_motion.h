/* What movement adds to the sound of a Doppler probe. */
#ifndef CTG_SYNTH_PROBE_MOTION_H
#define CTG_SYNTH_PROBE_MOTION_H

#include "synth/coloured_noise.h"
#include "synth/motion.h"

/** A body's tissue in the beam. */
typedef struct {
    ctg_motion_schedule mover;
    double peak_hz, real, imaginary;
} ctg_tissue;

/** All zeros adds nothing. */
typedef struct {
    double rate_hz, heart_rms, movement_rms;
    ctg_tissue fetus, mother;
    ctg_coloured_noise rubbing;
    gsl_rng *rng;
} ctg_probe_motion;

/** Plans for the probe on `fetus`. Set the first three members before. Clear it even if it fails.
 */
bool ctg_probe_motion_plan(ctg_probe_motion *motion, const ctg_physiology_options *options,
                           size_t fetus, ctg_error *error);

/** The next sample, at `time_s`. */
double ctg_probe_motion_step(ctg_probe_motion *motion, double time_s);

void ctg_probe_motion_clear(ctg_probe_motion *motion);

#endif
