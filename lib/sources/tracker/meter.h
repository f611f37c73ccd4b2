/* Measures the rate of one rhythm in the envelopes, row by row: track, doubling, fine peak. */
#ifndef CTG_TRACKER_METER_H
#define CTG_TRACKER_METER_H

#include <stdint.h>

#include "sources/tracker/doubling.h"

typedef struct {
    double bpm;        /**< NaN for a lost row. */
    double other_bpm;  /**< Its double or half, if that cannot be ruled out; else NaN. */
    double quality;    /**< 0 for a lost row. */
    double beat_trust; /**< The quality of the last seconds, which one odd beat does not lower. */
} ctg_reading;

typedef struct ctg_meter ctg_meter;

/** Free with ctg_meter_free(). */
ctg_meter *ctg_meter_new(const ctg_pulse_profile *profile, const ctg_search *search,
                         ctg_error *error);
void ctg_meter_free(ctg_meter *meter);

/** The most frames that a row waits for, after its own time. */
int64_t ctg_meter_delay(const ctg_meter *meter);

/** Takes an envelope frame. Returns true if it completed the next row, and then fills `reading`. */
bool ctg_meter_step(ctg_meter *meter, const ctg_frame *envelopes, ctg_reading *reading);

/** The choice behind the latest reading. */
const ctg_period_choice *ctg_meter_choice(const ctg_meter *meter);

#endif
