#include "dsp/period.h"

#include <float.h>
#include <math.h>

#include "dsp/stats.h"

static const double SUM_TOLERANCE = 1e-10;

double ctg_dot(const double *x, const double *y, size_t count) {
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += x[i] * y[i];
    return sum;
}

double ctg_positive_correlation(const double *x, const double *y, size_t count) {
    double x_mean = ctg_mean(x, count), y_mean = ctg_mean(y, count);
    double xy = 0, xx = 0, yy = 0;
    for (size_t i = 0; i < count; i++) {
        double dx = x[i] - x_mean, dy = y[i] - y_mean;
        xy += dx * dy;
        xx += dx * dx;
        yy += dy * dy;
    }
    double scale = sqrt(xx) * sqrt(yy);
    return scale > 0 && xy > 0 ? fmin(xy / scale, 1) : 0;
}

bool ctg_sum_has_drifted(double error_bound, double size) {
    return !isfinite(error_bound) || error_bound * DBL_EPSILON > size * SUM_TOLERANCE;
}
