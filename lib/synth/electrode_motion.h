/* What movement does to electrodes on the abdomen. Lengths are as in abdominal.c. */
#ifndef CTG_SYNTH_ELECTRODE_MOTION_H
#define CTG_SYNTH_ELECTRODE_MOTION_H

#include "ctg/synth.h"
#include "synth/dipole.h"

enum { CTG_MAX_ELECTRODES = 64 };

typedef struct {
    double rate_hz;
    size_t count;
    ctg_vector3 places[CTG_MAX_ELECTRODES], back;
    double fetal_muscle_uv; /**< In a typical movement: root mean square over the electrodes. */
} ctg_electrode_layout;

typedef struct ctg_electrode_motion ctg_electrode_motion;

/** Returns NULL if memory runs out. */
ctg_electrode_motion *ctg_electrode_motion_new(const ctg_physiology_options *options,
                                               const ctg_electrode_layout *layout,
                                               ctg_error *error);
void ctg_electrode_motion_free(ctg_electrode_motion *motion);

/**
 * Moves on to the next sample, at `time_s`, and fills `added_uv`, one value an electrode. Returns
 * the factor by which the mother's muscle noise is raised.
 */
double ctg_electrode_motion_step(ctg_electrode_motion *motion, double time_s, double *added_uv);

/** The moment of a fetus's heart, or the mother's after them, as the body now lies. */
ctg_vector3 ctg_electrode_motion_rotate(const ctg_electrode_motion *motion, size_t who,
                                        ctg_vector3 moment);

#endif
