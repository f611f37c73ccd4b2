/* Derived values are rounded as the tools print them, so that passing through a file is no change.
 */
#ifndef CTG_CORE_ROUNDING_H
#define CTG_CORE_ROUNDING_H

#include <math.h>

#include "ctg/beats.h"
#include "ctg/trace.h"

static inline double ctg_round(double value, double steps_per_unit) {
    /* Most of a row is missing, and the test is quicker than the call. */
    return isnan(value) ? value : round(value * steps_per_unit) / steps_per_unit;
}

static inline ctg_trace_row ctg_rounded_row(ctg_trace_row row) {
    row.fhr_bpm = ctg_round(row.fhr_bpm, 100);
    row.quality = ctg_round(row.quality, 100);
    row.raw_bpm = ctg_round(row.raw_bpm, 100);
    row.fhr2_bpm = ctg_round(row.fhr2_bpm, 100);
    row.mhr_bpm = ctg_round(row.mhr_bpm, 100);
    row.toco = ctg_round(row.toco, 100);
    return row;
}

static inline ctg_beat ctg_rounded_beat(ctg_beat beat) {
    beat.time_s = ctg_round(beat.time_s, 1e6);
    beat.rr_ms = ctg_round(beat.rr_ms, 1e3);
    beat.quality = ctg_round(beat.quality, 100);
    return beat;
}

#endif
