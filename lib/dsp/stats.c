#include "dsp/stats.h"

#include <math.h>

#include <gsl/gsl_statistics_double.h>

size_t ctg_copy_present(const double *values, size_t count, double *present) {
    size_t found = 0;
    for (size_t i = 0; i < count; i++)
        if (!isnan(values[i]))
            present[found++] = values[i];
    return found;
}

double ctg_mean(const double *values, size_t count) {
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += values[i];
    return count ? sum / (double)count : NAN;
}

double ctg_quantile(double *values, size_t count, double share) {
    if (count == 0)
        return NAN;
    double position = share * (double)(count - 1);
    size_t rank = (size_t)position;
    double low = gsl_stats_select(values, 1, count, rank);
    if (position == (double)rank)
        return low;
    /* Selection leaves the larger values after the chosen one. */
    double high = gsl_stats_min(values + rank + 1, 1, count - rank - 1);
    return low + (position - (double)rank) * (high - low);
}

double ctg_median(double *values, size_t count) {
    return ctg_quantile(values, count, 0.5);
}

double ctg_peak_offset(double before, double at, double after) {
    double curvature = before - 2 * at + after;
    return curvature < 0 ? fmin(fmax(0.5 * (before - after) / curvature, -0.5), 0.5) : 0;
}
