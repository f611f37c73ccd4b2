/* A heart as a current dipole: its three components over time, and what an electrode sees of it. */
#ifndef CTG_SYNTH_DIPOLE_H
#define CTG_SYNTH_DIPOLE_H

#include "ctg/beats.h"
#include "synth/chance.h"

typedef struct {
    double x, y, z;
} ctg_vector;

double ctg_vector_dot(ctg_vector a, ctg_vector b);

/** `vector` turned about `axis`, which has length 1. */
ctg_vector ctg_vector_turn(ctg_vector vector, ctg_vector axis, double radians);

/** A random vector of length 1. */
ctg_vector ctg_any_direction(gsl_rng *rng);

/** The potential at `electrode` of each unit component of a dipole at `source`. */
ctg_vector ctg_lead_field(ctg_vector source, ctg_vector electrode);

typedef struct {
    const ctg_beats *beats;
    bool is_fetal;
    size_t first_beat; /**< Those before it have died away. */
} ctg_dipole;

/** The moment at `time_s`, of about length 1 at a normal R wave. Times must not go back. */
ctg_vector ctg_dipole_moment(ctg_dipole *dipole, double time_s);

#endif
