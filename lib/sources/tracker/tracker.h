/* Chooses the likeliest course of the period, or none, by a Viterbi search with a fixed lag. */
#ifndef CTG_TRACKER_TRACKER_H
#define CTG_TRACKER_TRACKER_H

#include "sources/tracker/periodicity.h"

typedef struct {
    double min_bpm, max_bpm;
    int hindsight; /**< How many rows a decision waits. */
    bool live;
    /**
     * Seeks a rhythm in the range even beneath a faster one. Otherwise rhythms well above the range
     * are followed too, lest a fraction of one pass for the rate.
     */
    bool ignores_faster;
    /** Chooses between the tracked rate and its half. If NULL, the tracked rate stands. */
    const struct ctg_doubling_model *doubling;
} ctg_search;

typedef struct ctg_tracker ctg_tracker;

/** Free with ctg_tracker_free(). */
ctg_tracker *ctg_tracker_new(const ctg_pulse_profile *profile, const ctg_search *search,
                             ctg_error *error);
void ctg_tracker_free(ctg_tracker *tracker);

/** How many lags each correlogram must hold. */
size_t ctg_tracker_lag_count(const ctg_tracker *tracker);

/** Takes the next row. Returns the period, in lags, `hindsight` rows before it; NaN for none. */
double ctg_tracker_step(ctg_tracker *tracker, const ctg_correlogram *row);

#endif
