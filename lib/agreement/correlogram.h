/* The correlation of two series with gaps at every lag, from the samples that both have. */
#ifndef CTG_AGREEMENT_CORRELOGRAM_H
#define CTG_AGREEMENT_CORRELOGRAM_H

#include "ctg/error.h"

/** Sums over the pairs at one lag. Floats, as there is one for each lag of each stretch. */
typedef struct {
    float count, xx, yy, xy;
} ctg_lag_sums;

/**
 * Fills `sums[lag]`, for each of `lags` lags, from the pairs (x[i], y[i + lag]) that have no NaN.
 * `y` has `count` + `lags` - 1 values. Returns false if memory runs out.
 */
bool ctg_correlogram(const double *x, size_t count, const double *y, size_t lags,
                     ctg_lag_sums *sums, ctg_error *error);

#endif
