/* What the sliding period estimators share. */
#ifndef CTG_DSP_PERIOD_H
#define CTG_DSP_PERIOD_H

#include <stdbool.h>
#include <stddef.h>

/** Both are NaN if there is no period. */
typedef struct {
    double samples;
    double quality; /**< Pearson's r of the signal with itself a period later, or 0 if negative. */
} ctg_period;

#define CTG_NO_PERIOD ((ctg_period){NAN, NAN})

double ctg_dot(const double *x, const double *y, size_t count);

/** Pearson's r of two stretches, held to 0..1. It is 0 if either is constant. */
double ctg_positive_correlation(const double *x, const double *y, size_t count);

/**
 * Tells whether a sliding sum must be summed afresh. Each update rounds by a share of the sum's
 * size at the time, and `error_bound` is the total of those sizes (a running error bound). It
 * covers slow drift, and the error left by a loud passage, which may exceed the `size` of a quiet
 * one.
 */
bool ctg_sum_has_drifted(double error_bound, double size);

#endif
