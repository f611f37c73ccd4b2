/* The classic rule of the square root of two, on groups of four mean intervals. */
#ifndef CTG_RHYTHM_ROOT2_H
#define CTG_RHYTHM_ROOT2_H

#include "analysis/rhythm/finding.h"
#include "ctg/rhythm.h"

enum { CTG_ROOT2_MEANS = 4 };

/** All zeros is the start. */
typedef struct {
    double sums_ms[CTG_ROOT2_MEANS], starts_s[CTG_ROOT2_MEANS];
    int means;     /**< That are complete. */
    int intervals; /**< In the one that is not. */
    size_t groups;
} ctg_root2;

/** Takes the interval that ends at `time_s`. No group spans one that is NaN. */
void ctg_root2_push(ctg_root2 *rule, double time_s, double rr_ms, const ctg_rhythm_options *options,
                    ctg_findings *findings);

#endif
