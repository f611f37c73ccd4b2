#include "dsp/stats.h"

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#include <gsl/gsl_statistics_double.h>

#include "dsp/vector.h"

enum { LANES = 8, FEW = 6 * LANES };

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

/* Sorts up to FEW values by counting how many are smaller than each. That takes quadratic time, but
 * with no branch, and for so few it is faster than selection. */
CTG_VECTORISED static void sort_few(double *values, size_t count) {
    double copy[FEW] = {0};
    int64_t smaller[FEW];
    for (size_t i = 0; i < count; i++) {
        copy[i] = values[i];
        values[i] = -INFINITY;
    }
    for (size_t i = 0; i < count; i += LANES) {
        int64_t lanes[LANES] = {0};
        for (size_t j = 0; j < count; j++)
#pragma GCC unroll 1
            for (size_t lane = 0; lane < LANES; lane++)
                lanes[lane] += copy[j] < copy[i + lane];
        memcpy(smaller + i, lanes, sizeof lanes);
    }
    for (size_t i = 0; i < count; i++)
        values[smaller[i]] = copy[i];
    /* Equal values all went to the first of their places. */
    for (size_t i = 1; i < count; i++)
        if (values[i] == -INFINITY)
            values[i] = values[i - 1];
}

double ctg_quantile(double *values, size_t count, double share) {
    if (count == 0)
        return NAN;
    double position = share * (double)(count - 1);
    size_t rank = (size_t)position;
    if (count <= FEW)
        sort_few(values, count);
    else
        select_rank(values, count, rank);
    double low = values[rank];
    if (position == (double)rank)
        return low;
    /* Selection leaves the larger values after the chosen one. */
    double high =
        count <= FEW ? values[rank + 1] : gsl_stats_min(values + rank + 1, 1, count - rank - 1);
    return low + (position - (double)rank) * (high - low);
}

double ctg_median(double *values, size_t count) {
    return ctg_quantile(values, count, 0.5);
}

double ctg_peak_offset(double before, double at, double after) {
    double curvature = before - 2 * at + after;
    if (!(curvature < 0))
        return 0;
    double offset = 0.5 * (before - after) / curvature;
    return offset > 0.5 ? 0.5 : offset > -0.5 ? offset : -0.5;
}
