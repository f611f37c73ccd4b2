/* Chooses the likeliest course of the period, or none, by a Viterbi search with a fixed lag. */
#ifndef CTG_DOPPLER_TRACKER_H
#define CTG_DOPPLER_TRACKER_H

#include "doppler/periodicity.h"

typedef struct ctg_tracker ctg_tracker;

/**
 * Rhythms well above `max_bpm` are followed too, lest a fraction of one pass for the rate.
 * `hindsight` is how many rows a decision waits. Free with ctg_tracker_free().
 */
ctg_tracker *ctg_tracker_new(const ctg_pulse_profile *profile, double min_bpm, double max_bpm,
                             size_t hindsight, ctg_error *error);
void ctg_tracker_free(ctg_tracker *tracker);

/** How many lags each correlogram must hold. */
size_t ctg_tracker_lag_count(const ctg_tracker *tracker);

/** Takes the next row. Returns the period, in lags, `hindsight` rows before it; NaN for none. */
double ctg_tracker_step(ctg_tracker *tracker, const ctg_correlogram *row);

#endif
