/* Measures the rate of one rhythm in the envelopes, row by row: track, doubling, fine peak. */
#ifndef CTG_TRACKER_RATE_ESTIMATOR_H
#define CTG_TRACKER_RATE_ESTIMATOR_H

#include <stdint.h>

#include "sources/tracker/doubling.h"

typedef struct {
    double bpm;          /**< NaN for a lost row. */
    double other_bpm;    /**< Its double or half, if that cannot be ruled out; else NaN. */
    double quality;      /**< 0 for a lost row. */
    double beat_quality; /**< The quality of the last seconds, which one odd beat does not lower. */
} ctg_rate_estimate;

typedef struct ctg_rate_estimator ctg_rate_estimator;

/** Free with ctg_rate_estimator_free(). */
ctg_rate_estimator *ctg_rate_estimator_new(const ctg_pulse_profile *profile,
                                           const ctg_rate_search *search, ctg_error *error);
void ctg_rate_estimator_free(ctg_rate_estimator *estimator);

/** The most frames that a row waits for, after its own time. */
int64_t ctg_rate_estimator_delay(const ctg_rate_estimator *estimator);

/** Takes an envelope frame. Returns true if it completed the next row, and then fills `reading`. */
bool ctg_rate_estimator_step(ctg_rate_estimator *estimator, const ctg_frame *envelopes,
                             ctg_rate_estimate *reading);

/** The choice behind the latest reading. */
const ctg_period_choice *ctg_rate_estimator_choice(const ctg_rate_estimator *estimator);

#endif
