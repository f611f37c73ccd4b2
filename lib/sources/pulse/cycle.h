/* How long the cycle of a wave is, judged from its slope over several cycles. */
#ifndef CTG_PULSE_CYCLE_H
#define CTG_PULSE_CYCLE_H

#include "sources/pulse/wave.h"

/**
 * Returns the period in samples, or NaN if the slopes, which may be NaN, do not clearly repeat at a
 * rate in the wave's range. `scratch` has room for 2 * `count` values.
 */
double ctg_cycle_length(const ctg_wave *wave, const double *slopes, size_t count, double *scratch);

#endif
