/* The correlation of two series with gaps at every lag, from the samples that both have. */
#ifndef CTG_COMPARE_CORRELOGRAM_H
#define CTG_COMPARE_CORRELOGRAM_H

#include "ctg/error.h"

/** Sums over the pairs at one lag. Floats, as there is one for each lag of each stretch. */
typedef struct {
    float count, xx, yy, xy;
} ctg_lag_sums;

typedef struct ctg_lag_finder ctg_lag_finder;

/** For stretches of up to `max_count` values, at `lags` lags. NULL if memory runs out. */
ctg_lag_finder *ctg_lag_finder_new(size_t max_count, size_t lags, ctg_error *error);
void ctg_lag_finder_free(ctg_lag_finder *finder);

/**
 * Fills `sums[lag]`, for each lag, from the pairs (x[i], y[i + lag]) that have no NaN. `y` has
 * `count` + `lags` - 1 values.
 */
void ctg_find_lag_sums(const ctg_lag_finder *finder, const double *x, size_t count, const double *y,
                       ctg_lag_sums *sums);

#endif
