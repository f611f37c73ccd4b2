/* Between the reference's clock and the test's. */
#ifndef CTG_COMPARE_CLOCK_H
#define CTG_COMPARE_CLOCK_H

#include <math.h>

#include "ctg/agreement.h"

#define CTG_PPM 1e-6

static inline double ctg_test_time(ctg_test_clock clock, double reference_s) {
    return reference_s + clock.offset_s + reference_s * clock.drift_ppm * CTG_PPM;
}

static inline double ctg_reference_time(ctg_test_clock clock, double test_s) {
    return (test_s - clock.offset_s) / (1 + clock.drift_ppm * CTG_PPM);
}

/** The index of the sample nearest `time_s`, as if the series had no ends. */
static inline double ctg_series_index(const ctg_series *series, double time_s) {
    /* The small offset keeps rounding from deciding a tie, differently from row to row. */
    return floor((time_s - series->start_s) * series->rate_hz + 0.5 - 1e-6);
}

/** That sample; NaN outside the series. */
static inline double ctg_series_at(const ctg_series *series, double time_s) {
    double index = ctg_series_index(series, time_s);
    return index >= 0 && index < (double)series->count ? series->values[(size_t)index] : NAN;
}

/** Weighted sums for a straight line through how late the test is. All zeros is empty. */
typedef struct {
    double count, weight, t, lag, tt, t_lag, lag_lag;
} ctg_lag_fit;

void ctg_lag_fit_add(ctg_lag_fit *fit, double time_s, double lag_s, double weight);

/**
 * Adds the fitted lag to `clock`. Its slope counts only if it stands clear of the scatter and moves
 * the clock by over `least_s` across the times.
 */
ctg_test_clock ctg_lag_fit_apply(const ctg_lag_fit *fit, ctg_test_clock clock, double least_s);

#endif
