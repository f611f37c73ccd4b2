/* Seeded randomness for simulations. */
#ifndef CTG_SYNTH_RANDOM_H
#define CTG_SYNTH_RANDOM_H

#include <gsl/gsl_rng.h>

#include "ctg/events.h"

/**
 * Returns a generator of its own for each seed, purpose and index, so that changing one part of a
 * simulation leaves the others as they were. NULL if memory runs out. Free with gsl_rng_free().
 */
gsl_rng *ctg_random_new(int seed, const char *purpose, size_t index, ctg_error *error);

double ctg_random_normal(gsl_rng *rng);
double ctg_random_uniform(gsl_rng *rng, double low, double high);

/** The next value of a Gauss-Markov process of unit variance that forgets its past in about
 * `memory_s`. */
double ctg_random_gauss_markov(gsl_rng *rng, double value, double step_s, double memory_s);

/** A kind of event that comes at random times. */
typedef struct {
    const char *kind;
    double per_hour;
    double shortest_s, longest_s;
} ctg_episode;

/**
 * Adds episodes of `count` kinds, in order of time, none overlapping another and all whole within
 * `duration_s`. Returns false if they would fill over nine tenths of the time.
 */
bool ctg_random_episodes(gsl_rng *rng, const ctg_episode *kinds, size_t count, double duration_s,
                         ctg_events *events, ctg_error *error);

#endif
