/* Chooses the likeliest course of the period, or none, by a Viterbi search with a fixed lag. */
#ifndef CTG_TRACKER_VITERBI_H
#define CTG_TRACKER_VITERBI_H

#include "sources/tracker/correlogram.h"

typedef struct {
    double min_bpm, max_bpm;
    int decision_lag; /**< How many rows a decision waits. */
    bool live;
    /**
     * Seeks a rhythm in the range even beneath a faster one. Otherwise rhythms well above the range
     * are followed too, lest a fraction of one pass for the rate.
     */
    bool ignores_faster;
    /** Chooses between the tracked rate and its half. If NULL, the tracked rate stands. */
    const struct ctg_doubling_model *doubling;
} ctg_rate_search;

typedef struct ctg_viterbi ctg_viterbi;

/** Free with ctg_viterbi_free(). */
ctg_viterbi *ctg_viterbi_new(const ctg_pulse_profile *profile, const ctg_rate_search *search,
                             ctg_error *error);
void ctg_viterbi_free(ctg_viterbi *viterbi);

/** How many lags each correlogram must hold. */
size_t ctg_viterbi_lag_count(const ctg_viterbi *viterbi);

/** Takes the next row. Returns the period, in lags, `decision_lag` rows before it; NaN for none. */
double ctg_viterbi_step(ctg_viterbi *viterbi, const ctg_correlogram *row);

#endif
