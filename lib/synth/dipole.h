/* A heart as a current dipole: its three components over time, and what an electrode sees of it. */
#ifndef CTG_SYNTH_DIPOLE_H
#define CTG_SYNTH_DIPOLE_H

#include "ctg/beats.h"
#include "synth/random.h"

typedef struct {
    double x, y, z;
} ctg_vector3;

double ctg_vector3_dot(ctg_vector3 a, ctg_vector3 b);

/** `vector` turned about `axis`, which has length 1. */
ctg_vector3 ctg_vector3_rotate(ctg_vector3 vector, ctg_vector3 axis, double radians);

/** A random vector of length 1. */
ctg_vector3 ctg_random_direction(gsl_rng *rng);

/** The potential at `electrode` of each unit component of a dipole at `source`. */
ctg_vector3 ctg_lead_field(ctg_vector3 source, ctg_vector3 electrode);

typedef struct {
    const ctg_beats *beats;
    bool is_fetal;
    size_t first_beat; /**< Those before it have died away. */
} ctg_dipole;

/** The moment at `time_s`, of about length 1 at a normal R wave. Times must not go back. */
ctg_vector3 ctg_dipole_moment(ctg_dipole *dipole, double time_s);

#endif
