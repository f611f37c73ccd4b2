/* The level about which the rate varies, between its accelerations and decelerations. */
#ifndef CTG_MORPHOLOGY_BASELINE_H
#define CTG_MORPHOLOGY_BASELINE_H

#include "analysis/morphology/event_candidates.h"

/** The constants that scripts/training/events.py chooses. At each limit a sample's weight halves.
 */
typedef struct {
    double slope_period_s; /**< The smoothing of the rate whose slope is taken. */
    double slope_limit_bpm_per_s;
    double usual_bpm, usual_limit_bpm; /**< In the first pass: a rate, and the distance from it. */
    double distance_limit_bpm;         /**< In later passes: from the last estimate. */
} ctg_baseline_parameters;

/**
 * Returns the baseline for each of `count` seconds of `bpm`, or NULL if memory runs out. It is NaN
 * where there are under two minutes of signal within ten minutes, or none within one. The
 * list of contractions may be empty.
 */
double *ctg_find_baseline(const double *bpm, size_t count, const ctg_deflections *contractions,
                          const ctg_baseline_parameters *parameters, ctg_error *error);

#endif
