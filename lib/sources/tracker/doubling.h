/* Chooses between the rate of a tracked rhythm and half of it. */
#ifndef CTG_TRACKER_DOUBLING_H
#define CTG_TRACKER_DOUBLING_H

#include "sources/tracker/alternation.h"
#include "sources/tracker/viterbi.h"

/** A logistic model of the odds that the tracked rhythm is of bursts, two to a beat. */
typedef struct ctg_doubling_model {
    float cue_weights[CTG_CUES];
    float bias;
    float rate_weight; /**< Of the logarithm of the tracked rate over the highest usual one. */
} ctg_doubling_model;

extern const ctg_doubling_model ctg_trained_doubling;

/** The mean evidence around a row, which the model weighs. */
typedef struct {
    float cues[CTG_CUES];
    float support; /**< From 0, with no burst measured, towards 1. The cues are scaled by it. */
    float log_rate;
} ctg_doubling_evidence;

typedef struct {
    double period;       /**< Of the likelier reading, in lags; NaN without a track. */
    double other_period; /**< Of the other reading if it cannot be ruled out, else NaN. */
    double certainty;    /**< From 0, if the readings are equally likely, to 1. */
    double tracked;      /**< The period as it came, and the evidence on it, for training. */
    ctg_doubling_evidence evidence;
} ctg_period_choice;

typedef struct ctg_doubling ctg_doubling;

/** Free with ctg_doubling_free(). */
ctg_doubling *ctg_doubling_new(const ctg_pulse_profile *profile, const ctg_rate_search *search,
                               ctg_error *error);
void ctg_doubling_free(ctg_doubling *doubling);

/** How many rows a choice waits. */
int ctg_doubling_delay(const ctg_rate_search *search);

/**
 * Takes the tracked period of the next row, or NaN, and the envelopes at CTG_LAG_HZ around that
 * row. Returns true if an earlier row is due, and then fills `choice`.
 */
bool ctg_doubling_step(ctg_doubling *doubling, const ctg_frame_history *envelopes, double tracked,
                       ctg_period_choice *choice);

#endif
