/* Decides which of the rhythms heard is the fetus's and which the mother's. */
#ifndef CTG_TRACKER_HEART_CLASSIFIER_H
#define CTG_TRACKER_HEART_CLASSIFIER_H

#include "sources/tracker/rate_estimator.h"

/** The rates at which a rhythm may be the mother's. */
enum { CTG_MOTHER_MIN_BPM = 48, CTG_MOTHER_MAX_BPM = 130 };

/** What was heard at one row. */
typedef struct {
    ctg_rate_estimate mixture;  /**< In the envelopes as they came. */
    double slow_bpm;            /**< A rhythm at an adult's rate, or NaN. */
    ctg_rate_estimate residual; /**< In what was left without that rhythm. */
} ctg_row_estimates;

typedef struct {
    ctg_trace_row row;
    double other_bpm;        /**< The second reading of a row that has two; else NaN. */
    double second_heart_bpm; /**< Of a heart that may be the fetus instead; else NaN. */
    double beat_quality;
    bool beside_mother; /**< Beats are to be sought in what was left without her. */
} ctg_classified_row;

typedef struct ctg_heart_classifier ctg_heart_classifier;

/** A row waits for `look_ahead` more rows. Free with ctg_heart_classifier_free(). */
ctg_heart_classifier *ctg_heart_classifier_new(const ctg_pulse_profile *profile, int look_ahead,
                                               ctg_error *error);
void ctg_heart_classifier_free(ctg_heart_classifier *classifier);

/** Takes the next row. Returns true if an earlier one is due, and then fills `classified`. */
bool ctg_heart_classifier_step(ctg_heart_classifier *classifier, const ctg_row_estimates *estimates,
                               ctg_classified_row *classified);

#endif
