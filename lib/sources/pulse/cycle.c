/*
 * Estimates a period from the normalised square difference function, as its first peak that is near
 * the highest (McLeod and Wyvill 2005).
 */
#include "sources/pulse/cycle.h"

#include <math.h>

#include "core/array.h"
#include "dsp/period.h"
#include "dsp/stats.h"

static const double MIN_CORRELATION = 0.5;
/* Every multiple of the period correlates too, so the first peak near the highest is taken. */
static const double NEAR_HIGHEST = 0.75;
static const double RANGE_MARGIN = 1.05;

/* The square root keeps a spike from outweighing the cycles around it. Returns how many exist. */
static size_t compress(const double *slopes, size_t count, double *values) {
    size_t present = 0;
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        values[i] = copysign(sqrt(fabs(slopes[i])), slopes[i]);
        present += isnan(values[i]) ? 0U : 1U;
        sum += isnan(values[i]) ? 0 : values[i];
    }
    for (size_t i = 0; i < count; i++)
        values[i] = isnan(values[i]) ? 0 : values[i] - sum / (double)present;
    return present;
}

static void correlate(const double *values, size_t count, size_t last_lag, double *r) {
    double early = ctg_dot(values, values, count), late = early;
    for (size_t lag = 0; lag <= last_lag; lag++) {
        r[lag] = early > 0 && late > 0
                     ? 2 * ctg_dot(values, values + lag, count - lag) / (early + late)
                     : 0;
        early -= values[count - 1 - lag] * values[count - 1 - lag];
        late -= values[lag] * values[lag];
    }
}

static bool is_peak(const double *r, size_t lag) {
    return r[lag] > r[lag - 1] && r[lag] >= r[lag + 1];
}

static double first_clear_peak(const double *r, size_t last_lag) {
    size_t first = 1;
    while (first < last_lag && r[first] > 0)
        first++;
    double highest = 0;
    for (size_t lag = first; lag < last_lag; lag++)
        if (is_peak(r, lag))
            highest = fmax(highest, r[lag]);
    for (size_t lag = first; highest >= MIN_CORRELATION && lag < last_lag; lag++)
        if (is_peak(r, lag) && r[lag] >= NEAR_HIGHEST * highest)
            return (double)lag + ctg_peak_offset(r[lag - 1], r[lag], r[lag + 1]);
    return NAN;
}

double ctg_cycle_length(const ctg_wave *wave, const double *slopes, size_t count, double *scratch) {
    while (count > 0 && isnan(slopes[0])) {
        slopes++;
        count--;
    }
    size_t present = compress(slopes, count, scratch);
    /* In a short stretch, noise repeats by chance. */
    if ((double)present < fmax(1.5 * wave->longest, 8 * wave->shortest))
        return NAN;
    size_t last_lag = ctg_min_size((size_t)(RANGE_MARGIN * wave->longest) + 2, present / 3);
    correlate(scratch, count, last_lag, scratch + count);
    double period = first_clear_peak(scratch + count, last_lag);
    return period * RANGE_MARGIN >= wave->shortest ? period : NAN;
}
