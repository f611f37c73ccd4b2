/*
 * Super-resolution pitch determination (Medan, Yair and Chazan 1991): the period at which two
 * adjacent stretches of signal have the highest normalised cross-correlation, rho.
 */
#include "dsp/pitch_finder.h"

#include <math.h>

#include "dsp/history.h"
#include "dsp/stats.h"
#include "dsp/vector.h"

/* A peak within this share of a whole fraction of the best period may be the true period. */
static const double FRACTION_TOLERANCE = 0.05;
/* It is, if it falls short of the best by no more than this share of the range of rho. */
static const double FRACTION_SHORTFALL = 0.25;
/*
 * rho ignores level, so it is 1 for a constant and for a filter that rings away into digital
 * silence. A stretch is silent if it has under this share of the energy around it, or its variation
 * has under this share of its own.
 */
static const double SILENT_SHARE = 1e-8;

struct ctg_pitch_finder {
    ctg_pitch_options options;
    /* One period more at each end of the range, to tell a peak there from a slope. */
    size_t first, last;
    ctg_history history; /* The sample that has left, then the longest X and Y. */
    double *xy, *xx, *yy, *error_bound, *rho; /* By period; one allocation, at `xy`. */
};

enum { ARRAYS = 5 };

ctg_pitch_finder *ctg_pitch_finder_new(const ctg_pitch_options *options, ctg_error *error) {
    if (options->shortest < 2 || options->shortest >= options->longest) {
        ctg_error_set(error, 0, "cannot search periods from %zu to %zu samples; widen the range",
                      options->shortest, options->longest);
        return NULL;
    }
    ctg_pitch_finder *finder = ctg_allocate(1, sizeof *finder, error);
    if (!finder)
        return NULL;
    finder->options = *options;
    finder->first = options->shortest - 1;
    finder->last = options->longest + 1;
    size_t length = finder->last + 1;
    finder->xy = ctg_allocate(ARRAYS * length, sizeof(double), error);
    if (!finder->xy || !ctg_history_init(&finder->history, 2 * finder->last + 1, error)) {
        ctg_pitch_finder_free(finder);
        return NULL;
    }
    finder->xx = finder->xy + length;
    finder->yy = finder->xx + length;
    finder->error_bound = finder->yy + length;
    finder->rho = finder->error_bound + length;
    return finder;
}

void ctg_pitch_finder_free(ctg_pitch_finder *finder) {
    if (!finder)
        return;
    free(finder->history.values);
    free(finder->xy);
    free(finder);
}

static const double *start_of_y(const ctg_pitch_finder *finder) {
    return ctg_history_view(&finder->history) + finder->last + 1;
}

/* Sample a leaves X, b passes from Y to X, and c enters Y. */
CTG_VECTORISED static void slide(double *restrict xy, double *restrict xx, double *restrict yy,
                                 double *restrict error_bound, const double *passing,
                                 ptrdiff_t first, ptrdiff_t last) {
    double b = passing[0];
    for (ptrdiff_t n = first; n <= last; n++) {
        double a = passing[-n], c = passing[n];
        xy[n] += b * (c - a);
        xx[n] += b * b - a * a;
        yy[n] += c * c - b * b;
        error_bound[n] += fabs(xx[n] + yy[n]);
    }
}

void ctg_pitch_finder_push(ctg_pitch_finder *finder, double sample) {
    if (!isnan(sample)) {
        ctg_history_push(&finder->history, sample);
        slide(finder->xy, finder->xx, finder->yy, finder->error_bound, start_of_y(finder) - 1,
              (ptrdiff_t)finder->first, (ptrdiff_t)finder->last);
    } else if (finder->history.filled) {
        ctg_history_reset(&finder->history);
        memset(finder->xy, 0, ARRAYS * (finder->last + 1) * sizeof(double));
    }
}

ctg_pitch_sums ctg_pitch_finder_sums(ctg_pitch_finder *finder, size_t period) {
    if (ctg_sum_has_drifted(finder->error_bound[period],
                            fmin(finder->xx[period], finder->yy[period]))) {
        const double *y = start_of_y(finder), *x = y - period;
        finder->xy[period] = ctg_dot(x, y, period);
        finder->xx[period] = ctg_dot(x, x, period);
        finder->yy[period] = ctg_dot(y, y, period);
        finder->error_bound[period] = finder->xx[period] + finder->yy[period];
    }
    return (ctg_pitch_sums){finder->xy[period], finder->xx[period], finder->yy[period]};
}

/* Fills `rho` and returns its lowest value. */
static double correlate(ctg_pitch_finder *finder) {
    double lowest = 1;
    for (size_t n = finder->first; n <= finder->last; n++) {
        ctg_pitch_sums sums = ctg_pitch_finder_sums(finder, n);
        double scale = sqrt(sums.xx) * sqrt(sums.yy);
        finder->rho[n] = scale > 0 ? sums.xy / scale : 0;
        if (finder->rho[n] < lowest)
            lowest = finder->rho[n];
    }
    return lowest;
}

/* The period of the highest peak of rho from `low` to `high`, or 0 if there is no peak. */
static size_t highest_peak(const ctg_pitch_finder *finder, size_t low, size_t high) {
    const double *rho = finder->rho;
    size_t best = 0;
    high = ctg_min_size(high, finder->options.longest);
    for (size_t n = ctg_max_size(low, finder->options.shortest); n <= high; n++)
        if (rho[n] > rho[n - 1] && rho[n] >= rho[n + 1] && (!best || rho[n] > rho[best]))
            best = n;
    return best;
}

/* The shortest period of which `best` is a multiple and whose rho passes `needed_rho`. */
static size_t fundamental(const ctg_pitch_finder *finder, size_t best, double needed_rho) {
    for (size_t parts = best / finder->options.shortest + 1; parts >= 2; parts--) {
        double fraction = (double)best / (double)parts;
        size_t peak = highest_peak(finder, (size_t)floor(fraction * (1 - FRACTION_TOLERANCE)),
                                   (size_t)ceil(fraction * (1 + FRACTION_TOLERANCE)));
        if (peak && finder->rho[peak] > needed_rho)
            return peak;
    }
    return best;
}

/* The share of a sample by which to shift Y, interpolating linearly, to make it most like X. */
static double best_shift(const double *y, size_t period) {
    const double *x = y - period, *next = y + 1;
    double x_y = ctg_dot(x, y, period), x_next = ctg_dot(x, next, period);
    double y_y = ctg_dot(y, y, period), next_next = ctg_dot(next, next, period);
    double y_next = ctg_dot(y, next, period);
    /* Dividing first keeps the fourth powers of very large or small samples in range. */
    double towards = x_next / x_y - y_next / y_y;
    double away = next_next / y_y - x_next / x_y * (y_next / y_y);
    return towards / (towards + away);
}

static double refine(const double *y, size_t period) {
    double shift = best_shift(y, period);
    if (shift < 0)
        shift = fmin(best_shift(y, period - 1) - 1, 0);
    return (double)period + (fabs(shift) <= 1 ? shift : 0);
}

static bool is_silent(const ctg_pitch_finder *finder, const double *stretch, size_t count) {
    double energy = ctg_dot(stretch, stretch, count), mean = ctg_mean(stretch, count);
    double around = finder->xx[finder->last] + finder->yy[finder->last];
    return energy < SILENT_SHARE * around ||
           energy - (double)count * mean * mean < SILENT_SHARE * energy;
}

ctg_period ctg_pitch_finder_period(ctg_pitch_finder *finder) {
    if (finder->history.filled < 2 * finder->last)
        return CTG_NO_PERIOD;
    double lowest = correlate(finder), loss_rho = finder->options.loss_rho;
    size_t best = highest_peak(finder, finder->options.shortest, finder->options.longest);
    double highest = finder->rho[best];
    if (!best || highest <= loss_rho || highest - lowest < SILENT_SHARE)
        return CTG_NO_PERIOD;
    double needed_rho = fmax(highest - FRACTION_SHORTFALL * (highest - lowest), loss_rho);
    size_t period = fundamental(finder, best, needed_rho);
    const double *y = start_of_y(finder);
    if (is_silent(finder, y - period, period) || is_silent(finder, y, period))
        return CTG_NO_PERIOD;
    return (ctg_period){refine(y, period), ctg_positive_correlation(y - period, y, period)};
}

double ctg_pitch_finder_delay(const ctg_pitch_finder *finder) {
    return (double)finder->last - 0.5;
}
