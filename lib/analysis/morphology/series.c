#include "analysis/morphology/series.h"

#include <math.h>

#include "core/array.h"
#include "dsp/biquad.h"
#include "dsp/stats.h"

enum { QUANTILE_SAMPLES = 100, LONGEST_INTERPOLATION_S = 60 };
static const double ABSURD = 1e6; /* In any unit of a monitor. Filters would ring with it. */
static const double Q_WITHOUT_OVERSHOOT = 0.5;
static const double CORNER_OVER_HALVING = 1.5538; /* 1 / sqrt(sqrt(2) - 1), for that Q. */

double *ctg_second_means(const double *column, size_t rows, ctg_error *error) {
    size_t count = ctg_seconds_in(rows);
    double *means = ctg_allocate(count, sizeof *means, error);
    for (size_t s = 0; means && s < count; s++) {
        double sum = 0, present = 0;
        size_t end = ctg_min_size((s + 1) * CTG_ROWS_A_SECOND, rows);
        for (size_t row = s * CTG_ROWS_A_SECOND; column && row < end; row++) {
            if (fabs(column[row]) < ABSURD) {
                sum += column[row];
                present++;
            }
        }
        means[s] = present > 0 ? sum / present : NAN;
    }
    return means;
}

bool ctg_interpolate_gaps(double *values, size_t count) {
    size_t gap = 0; /* Where the NaN before `i` begin. */
    for (size_t i = 0; i < count; i++) {
        if (isnan(values[i]))
            continue;
        double before = gap > 0 ? values[gap - 1] : values[i];
        for (size_t k = gap; k < i; k++)
            values[k] =
                before + (values[i] - before) * (double)(k + 1 - gap) / (double)(i + 1 - gap);
        gap = i + 1;
    }
    for (size_t k = gap; gap > 0 && k < count; k++)
        values[k] = values[gap - 1];
    return gap > 0;
}

void ctg_blank_long_gaps(const double *values, size_t count, double *bridged) {
    for (size_t start = 0; start < count; start++) {
        size_t end = start;
        while (end < count && isnan(values[end]))
            end++;
        if (end - start > LONGEST_INTERPOLATION_S || start == 0 || end == count)
            for (size_t i = start; i < end; i++)
                bridged[i] = NAN;
        start = end;
    }
}

void ctg_smooth(double *values, size_t count, double period_s) {
    ctg_biquad filter = ctg_biquad_lowpass(CORNER_OVER_HALVING / period_s, Q_WITHOUT_OVERSHOOT, 1);
    ctg_biquad_zero_phase(filter, values, count);
}

double *ctg_smoothed(const double *values, size_t count, double period_s, ctg_error *error) {
    double *copy = ctg_allocate(count, sizeof *copy, error);
    if (!copy)
        return NULL;
    memcpy(copy, values, count * sizeof *copy);
    if (ctg_interpolate_gaps(copy, count))
        ctg_smooth(copy, count, period_s);
    else
        memset(copy, 0, count * sizeof *copy);
    return copy;
}

size_t ctg_count_present(const double *values, ctg_span span) {
    size_t present = 0;
    for (size_t i = span.start; i < span.end; i++)
        present += isnan(values[i]) ? 0 : 1;
    return present;
}

double ctg_span_quantile(const double *values, ctg_span span, double share) {
    double sample[QUANTILE_SAMPLES];
    size_t step = ctg_count_present(values, span) / QUANTILE_SAMPLES + 1, count = 0, skip = 0;
    for (size_t i = span.start; i < span.end; i++) {
        if (isnan(values[i]))
            continue;
        if (skip == 0) {
            sample[count++] = values[i];
            skip = step;
        }
        skip--;
    }
    return ctg_quantile(sample, count, share);
}

void ctg_detrend(double *values, size_t count) {
    double n = 0, sum_t = 0, sum_v = 0, sum_tt = 0, sum_tv = 0;
    for (size_t i = 0; i < count; i++) {
        if (isnan(values[i]))
            continue;
        double t = (double)i;
        n++;
        sum_t += t;
        sum_v += values[i];
        sum_tt += t * t;
        sum_tv += t * values[i];
    }
    double slope = n > 1 ? (n * sum_tv - sum_t * sum_v) / (n * sum_tt - sum_t * sum_t) : 0;
    for (size_t i = 0; n > 0 && i < count; i++)
        values[i] -= sum_v / n + slope * ((double)i - sum_t / n);
}
