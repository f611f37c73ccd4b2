/* The level about which the rate varies, between its accelerations and decelerations. */
#ifndef CTG_MORPHOLOGY_BASELINE_H
#define CTG_MORPHOLOGY_BASELINE_H

#include "morphology/series.h"

/**
 * Returns the baseline for each of `count` seconds of `bpm`, or NULL if memory runs out. It is NaN
 * where there are under two minutes of signal within ten minutes, or none within one.
 */
double *ctg_find_baseline(const double *bpm, size_t count, ctg_error *error);

#endif
