/*
 * Features of a beat from the logarithms of the RR intervals around it: deviations from local
 * medians, and quantiles of successive differences. The constants are part of the trained model,
 * and must stay as scripts/training/rhythm_features.py has them.
 */
#include "analysis/rhythm/rr_features.h"

#include <math.h>

#include "core/array.h"
#include "dsp/stats.h"

enum { NEIGHBOURS = 6, FIRST_NEAR = CTG_RR_CURRENT - CTG_RR_NEAR };
/* All in logarithms of intervals, and so nearly shares. */
static const double STEADY_STEP = 0.06, DEVIATION_UNIT = 0.125;
static const double MODERATE_STEP = 0.08, LARGE_STEP = 0.25, NO_EARLY_DISTANCE = 1;
static const double SPREAD_OFFSET = 3; /* Brings the logarithm of a usual spread near 0. */

/* Linear near 0 and logarithmic far from it. A missing value gives 0. */
static float asinh_or_zero(double value) {
    double size = fabs(value);
    return isnan(value) ? 0 : (float)copysign(log(size + sqrt(size * size + 1)), value);
}

float ctg_deviation_feature(double deviation) {
    return asinh_or_zero(deviation / DEVIATION_UNIT);
}

float ctg_relative_deviation_feature(double deviation, double spread) {
    return asinh_or_zero(deviation / spread) / 2;
}

float ctg_spread_feature(double spread) {
    return isnan(spread) ? 0 : (float)(log(spread + CTG_LEAST_SPREAD) + SPREAD_OFFSET);
}

static double median_from(const double *values, size_t first) {
    return ctg_rr_window_quantile(values + first, CTG_RR_WINDOW - first, 0.5);
}

/* Small at the lag at which a pattern such as bigeminy repeats. */
static double spread_at_lag(const double *log_rr, size_t first, size_t lag, double share) {
    double differences[CTG_RR_WINDOW];
    for (size_t i = first + lag; i < CTG_RR_WINDOW; i++)
        differences[i] = fabs(log_rr[i] - log_rr[i - lag]);
    return ctg_rr_window_quantile(differences + first + lag, CTG_RR_WINDOW - first - lag, share);
}

/* One focus keeps one coupling interval, so a beat is compared with the plainly early ones. Returns
 * their median, and sets `nearest` to the least distance from one. */
static double compare_with_early(const double *log_rr, double *nearest) {
    double early[CTG_RR_WINDOW];
    size_t count = 0;
    *nearest = NO_EARLY_DISTANCE;
    for (size_t i = 0; i + 1 < CTG_RR_WINDOW; i++) {
        if (i == CTG_RR_CURRENT || !(log_rr[i + 1] - log_rr[i] > LARGE_STEP))
            continue;
        early[count++] = log_rr[i];
        *nearest = fmin(*nearest, fabs(log_rr[i] - log_rr[CTG_RR_CURRENT]));
    }
    return ctg_rr_window_quantile(early, count, 0.5);
}

/* A large fall of the interval, or with a `sign` of 1 a large rise. */
static double large_step(const double *log_rr, double sign) {
    double steps[CTG_RR_WINDOW];
    size_t count = 0;
    for (size_t i = 1; i < CTG_RR_WINDOW; i++) {
        steps[count] = sign * (log_rr[i] - log_rr[i - 1]);
        count += steps[count] > 0;
    }
    return ctg_quantile(steps, count, 0.8);
}

/* In sinus arrhythmia short intervals and moderate steps are the rule, and not the exception. */
static size_t copy_troughs(const double *log_rr, double *troughs) {
    size_t count = 0;
    for (size_t i = 1; i + 1 < CTG_RR_WINDOW; i++)
        if (log_rr[i] < log_rr[i - 1] && log_rr[i] < log_rr[i + 1])
            troughs[count++] = log_rr[i];
    return count;
}

static double moderate_share(const double *steps, size_t count) {
    size_t moderate = 0;
    for (size_t i = 0; i < count; i++)
        moderate += steps[i] > MODERATE_STEP && steps[i] < LARGE_STEP;
    return (double)moderate / (double)count;
}

void ctg_rr_window_features(const ctg_rr_window *window, float *input) {
    const double *log_rr = window->log_rr, *own = log_rr + CTG_RR_CURRENT;
    double steps[CTG_RR_WINDOW] = {NAN}, steady[CTG_RR_WINDOW] = {NAN};
    for (size_t i = 1; i < CTG_RR_WINDOW; i++) {
        steps[i] = fabs(log_rr[i] - log_rr[i - 1]);
        steady[i] = steps[i] < STEADY_STEP ? log_rr[i] : NAN;
    }
    double usual = median_from(window->log_pair, FIRST_NEAR + 1);
    size_t step_count = ctg_copy_present(steps, CTG_RR_WINDOW, steps);
    double sinus_step = ctg_quantile(steps, step_count, 0.3) + CTG_LEAST_SPREAD;
    double nearest_early, troughs[CTG_RR_WINDOW];
    size_t trough_count = copy_troughs(log_rr, troughs);
    const double levels[] = {
        ctg_rr_window_level_before(window),
        ctg_rr_window_level_after(window),
        ctg_rr_window_quantile(window->log_pair + 1, CTG_RR_CURRENT - 1, 0.5),
        median_from(steady, 0),
        median_from(steady, FIRST_NEAR + 1),
        compare_with_early(log_rr, &nearest_early),
        ctg_quantile(troughs, trough_count, 0.25),
        ctg_quantile(troughs, trough_count, 0.75),
        ctg_rr_window_quantile(log_rr, CTG_RR_WINDOW, 0.1),
        ctg_rr_window_quantile(log_rr, CTG_RR_WINDOW, 0.9),
    };
    const double spreads[] = {
        spread_at_lag(log_rr, FIRST_NEAR, 1, 0.5),
        spread_at_lag(log_rr, FIRST_NEAR, 2, 0.5),
        spread_at_lag(log_rr, FIRST_NEAR, 3, 0.5),
        ctg_quantile(steps, step_count, 0.12),
        ctg_quantile(steps, step_count, 0.5),
        ctg_quantile(steps, step_count, 0.7),
        ctg_quantile(steps, step_count, 0.85),
        ctg_quantile(steps, step_count, 0.95),
        sinus_step,
        nearest_early,
        large_step(log_rr, -1),
        large_step(log_rr, 1),
        spread_at_lag(log_rr, 0, 2, 0.3),
        spread_at_lag(log_rr, 0, 3, 0.3),
    };

    for (int k = -NEIGHBOURS; k <= NEIGHBOURS; k++)
        *input++ = ctg_deviation_feature(own[k] - usual);
    for (size_t i = 0; i < CTG_COUNT(levels); i++)
        *input++ = ctg_deviation_feature(own[0] - levels[i]);
    /* The nearest intervals again, against what this heart does from one normal beat to the next.
     */
    for (int k = -1; k <= 2; k++)
        *input++ = ctg_relative_deviation_feature(own[k] - own[k - 1], 2 * sinus_step);
    for (int k = 0; k <= 1; k++)
        *input++ = ctg_relative_deviation_feature(own[k] - usual, 2 * sinus_step);
    for (size_t i = 0; i < CTG_COUNT(spreads); i++)
        *input++ = ctg_spread_feature(spreads[i]);
    *input = (float)(4 * moderate_share(steps, step_count));
}
