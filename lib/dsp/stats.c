#include "dsp/stats.h"

#include <math.h>
#include <stdbool.h>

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

/* Moves the values below the pivot, or those not above it, to the front, and returns how many they
 * are. It has no branch to mispredict, which makes it about three times as fast as GSL's on noisy
 * values. */
static inline size_t partition(double *values, size_t count, double pivot, bool with_equals) {
    size_t front = 0;
    for (size_t i = 0; i < count; i++) {
        double value = values[i];
        values[i] = values[front];
        values[front] = value;
        front += (size_t)(with_equals ? !(value > pivot) : value < pivot);
    }
    return front;
}

static double middle_of(double a, double b, double c) {
    double low = a < b ? a : b, high = a > b ? a : b;
    high = c < high ? c : high;
    return low > high ? low : high;
}

/* Quickselect: leaves the value of that rank in its place, with none smaller after it. */
static void select_rank(double *values, size_t count, size_t rank) {
    while (count > 1) {
        double pivot =
            middle_of(values[count / 4], values[count / 2], values[count - 1 - count / 4]);
        size_t front = partition(values, count, pivot, false);
        if (rank < front) {
            count = front;
            continue;
        }
        if (front == 0) { /* The pivot is the least value, so its equals are set aside. */
            front = partition(values, count, pivot, true);
            if (rank < front)
                return;
        }
        values += front;
        count -= front;
        rank -= front;
    }
}

double ctg_quantile(double *values, size_t count, double share) {
    if (count == 0)
        return NAN;
    double position = share * (double)(count - 1);
    size_t rank = (size_t)position;
    select_rank(values, count, rank);
    double low = values[rank];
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
