#include "formats/text/spacing.h"

#include <math.h>
#include <stdlib.h>

#include "core/array.h"

enum { MAX_ROUND_DIGITS = 7, MEDIAN_SAMPLE = 2001, MIN_ROUNDED_ROWS = 50 };
static const double GAP_STEPS = 1.6, NOISE_S = 2e-9;
static const double MAX_ROUNDING_STEPS = 0.95, MAX_JITTER_STEPS = 0.7;

/* The lower median of some of `values`, taken in stretches so that no pattern is missed. */
static double rough_median(double *values, size_t count) {
    enum { STRETCH = 87 };
    if (count > MEDIAN_SAMPLE) {
        size_t stride = count / (MEDIAN_SAMPLE / STRETCH);
        for (size_t i = 0; i < MEDIAN_SAMPLE; i++)
            values[i] = values[i / STRETCH * stride + i % STRETCH];
        count = MEDIAN_SAMPLE;
    }
    qsort(values, count, sizeof *values, ctg_compare_doubles);
    return values[(count - 1) / 2];
}

/* The coarsest power of ten, up to 1 s, to which the times may have been rounded. */
static double find_resolution(const double *times, size_t count) {
    double per_second = 1;
    for (size_t i = 1; i < count && i < MEDIAN_SAMPLE; i++) {
        double step = times[i] - times[i - 1];
        while (per_second < 1e9 && (fabs(step * per_second - round(step * per_second)) > 1e-3 ||
                                    step * per_second < 0.5))
            per_second *= 10;
    }
    return 1 / per_second;
}

/* The slope of time on row by least squares, pooled over the stretches between gaps. */
static double fit_step(const double *times, size_t count, double longest_s) {
    double covariance = 0, variance = 0;
    for (size_t first = 0, end; first < count; first = end) {
        for (end = first + 1; end < count && times[end] - times[end - 1] <= longest_s;)
            end++;
        for (size_t i = first; i < end; i++) {
            double centred = (double)i - (double)(first + end - 1) / 2;
            covariance += centred * (times[i] - times[first]);
            variance += centred * centred;
        }
    }
    return covariance / variance;
}

/* How widely the times stray from an even grid within any one stretch; it stops at `enough_s`. */
static double spread_s(const double *times, size_t count, double longest_s, double step_s,
                       double enough_s) {
    double widest = 0, low = 0, high = 0;
    for (size_t i = 1, first = 0; i < count && widest <= enough_s; i++) {
        if (times[i] - times[i - 1] > longest_s) {
            first = i;
            low = high = 0;
        }
        double offset = times[i] - times[first] - (double)(i - first) * step_s;
        low = offset < low ? offset : low;
        high = offset > high ? offset : high;
        widest = high - low > widest ? high - low : widest;
    }
    return widest;
}

static double to_digits(double value, int digits) {
    int places = digits - 1 - (int)floor(log10(value));
    return places >= 0 ? round(value * pow(10, places)) / pow(10, places)
                       : round(value / pow(10, -places)) * pow(10, -places);
}

/* The rate, or the step, with the fewest digits that keeps the spread within `allowed_s`. */
static double roundest_rate(const double *times, size_t count, double longest_s, double step_s,
                            double allowed_s) {
    for (int digits = 1; digits <= MAX_ROUND_DIGITS; digits++) {
        double rates[] = {to_digits(1 / step_s, digits), 1 / to_digits(step_s, digits)};
        for (size_t r = 0; r < 2; r++)
            if (spread_s(times, count, longest_s, 1 / rates[r], allowed_s) <= allowed_s)
                return rates[r];
    }
    return 1 / step_s;
}

static double share_above(const double *times, size_t count, double step_s) {
    size_t above = 0;
    for (size_t i = 1; i < count; i++)
        above += times[i] - times[i - 1] > step_s;
    return (double)above / (double)(count - 1);
}

/* At 800 Hz, times in whole milliseconds step by 1 or 2, and neither is a gap. */
static bool steps_by_one_or_two(const double *times, size_t count, double median_s,
                                double resolution_s) {
    double longest_s = 2.5 * resolution_s;
    return count >= MIN_ROUNDED_ROWS && resolution_s <= 0.1 && median_s < 1.5 * resolution_s &&
           share_above(times, count, 1.5 * resolution_s) > 0.02 &&
           spread_s(times, count, longest_s, fit_step(times, count, longest_s), INFINITY) <=
               1.1 * resolution_s;
}

ctg_spacing ctg_find_spacing(const double *times, size_t count, double *scratch) {
    for (size_t i = 1; i < count; i++)
        scratch[i - 1] = times[i] - times[i - 1];
    double median_s = rough_median(scratch, count - 1);
    double resolution_s = find_resolution(times, count);
    double longest_s = steps_by_one_or_two(times, count, median_s, resolution_s)
                           ? 2.5 * resolution_s
                           : GAP_STEPS * median_s;
    double step_s = fit_step(times, count, longest_s);
    if (!(step_s > NOISE_S))
        return (ctg_spacing){.rate_hz = 1 / NOISE_S};
    double spread = spread_s(times, count, longest_s, step_s, INFINITY);
    double noise_s = NOISE_S + 1e-15 * fabs(times[count - 1]);
    ctg_spacing spacing = {.longest_step_s = longest_s,
                           .is_exact = spread <= fmax(1.1 * resolution_s, 0.01 * step_s) + noise_s,
                           .gap_share = share_above(times, count, longest_s)};
    spacing.is_even = spread < (spacing.is_exact ? MAX_ROUNDING_STEPS : MAX_JITTER_STEPS) * step_s;
    spacing.is_exact = spacing.is_exact && spacing.is_even;
    double allowed_s = fmax(1.2 * spread, fmin(resolution_s, 3 * spread)) + noise_s;
    spacing.rate_hz = spacing.is_even ? roundest_rate(times, count, longest_s, step_s, allowed_s)
                                      : to_digits(1 / median_s, 2);
    return spacing;
}

ctg_coarse_clock ctg_find_coarse_clock(const double *times, size_t count, double *scratch) {
    size_t ticks = 0;
    for (size_t i = 1; i < count; i++)
        if (times[i] > times[i - 1])
            scratch[ticks++] = times[i] - times[i - 1];
    /* A few repeats are faults in the table, and no sign of a slow clock. */
    if (ticks < 2 || (double)ticks > 0.98 * (double)(count - 1) || count - 1 - ticks < 3)
        return (ctg_coarse_clock){0};
    double tick_s = to_digits(rough_median(scratch, ticks), 6);
    /* The first and last ticks, and those beside a gap, may be only partly there. */
    size_t rows = 0, whole_ticks = 0, first_rows = 0;
    for (size_t first = 0, end = 1; end < count; end++) {
        if (times[end] == times[first])
            continue;
        if (first == 0) {
            first_rows = end;
        } else if (times[end] - times[first - 1] < 2.5 * tick_s) {
            rows += end - first;
            whole_ticks++;
        }
        first = end;
    }
    if (whole_ticks == 0 || rows == whole_ticks)
        return (ctg_coarse_clock){0};
    double rate_hz = (double)rows / (double)whole_ticks / tick_s,
           slack = 2 * rate_hz / (double)rows;
    for (int digits = 1; digits <= MAX_ROUND_DIGITS; digits++)
        if (fabs(to_digits(rate_hz, digits) - rate_hz) <= slack * (rows % whole_ticks > 0)) {
            rate_hz = to_digits(rate_hz, digits);
            break;
        }
    return (ctg_coarse_clock){tick_s, rate_hz, fmax(tick_s - (double)first_rows / rate_hz, 0)};
}

ctg_coarse_clock ctg_find_bursts(const double *times, size_t count, double *scratch) {
    enum { MIN_BURSTS = 3 };
    /* Stretches of a signal with gaps between them last longer, or come more seldom. */
    static const double MAX_STEP_SHARE = 0.1, MAX_STEP_S = 2e-3, MAX_TICK_S = 5;
    double mean_s = count > 1 ? (times[count - 1] - times[0]) / (double)(count - 1) : 0;
    size_t bursts = 0, short_steps = 0, first = 0;
    for (size_t i = 1; i < count; i++) {
        double step_s = times[i] - times[i - 1];
        short_steps += step_s < fmin(MAX_STEP_SHARE * mean_s, MAX_STEP_S);
        if (step_s <= mean_s)
            continue;
        scratch[bursts++] = times[i] - times[first];
        first = i;
    }
    if (bursts + 1 < MIN_BURSTS || 2 * short_steps < count - 1)
        return (ctg_coarse_clock){0};
    double tick_s = rough_median(scratch, bursts), rows = 0, span_s = 0;
    /* The rate is the mean over the bursts that no gap follows. */
    first = 0;
    for (size_t i = 1; i < count; i++) {
        if (times[i] - times[i - 1] <= mean_s)
            continue;
        if (times[i] - times[first] < 1.75 * tick_s && (first > 0 || bursts < MIN_BURSTS)) {
            rows += (double)(i - first);
            span_s += times[i] - times[first];
        }
        first = i;
    }
    return tick_s <= MAX_TICK_S && span_s > 0 ? (ctg_coarse_clock){tick_s, rows / span_s, 0}
                                              : (ctg_coarse_clock){0};
}
