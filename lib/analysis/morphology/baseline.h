/* The level about which the rate varies, between its accelerations and decelerations. */
#ifndef CTG_MORPHOLOGY_BASELINE_H
#define CTG_MORPHOLOGY_BASELINE_H

#include "analysis/morphology/event_candidates.h"

/**
 * Returns the baseline for each of `count` seconds of `bpm`, or NULL if memory runs out. It is NaN
 * where there are under two minutes of signal within ten minutes, or none within one. The
 * list of contractions may be empty.
 */
double *ctg_find_baseline(const double *bpm, size_t count, const ctg_deflections *contractions,
                          ctg_error *error);

#endif
