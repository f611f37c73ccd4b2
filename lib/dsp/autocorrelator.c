/*
 * A sliding autocorrelation function, updated with each sample, and the period that the spacing of
 * its peaks gives. ctg-classic(7) describes the method.
 */
#include "dsp/autocorrelator.h"

#include <math.h>

#include "dsp/history.h"
#include "dsp/vector.h"

enum { MIN_PEAK_LAGS = 3 };

struct ctg_autocorrelator {
    ctg_autocorrelator_options options;
    ctg_history history;     /* The window, the last lag before it, and the sample that has left. */
    double *r, *error_bound; /* By lag. */
};

ctg_autocorrelator *ctg_autocorrelator_new(const ctg_autocorrelator_options *options,
                                           ctg_error *error) {
    if (options->shortest < MIN_PEAK_LAGS || options->shortest >= options->longest) {
        ctg_error_set(error, 0, "cannot search periods from %zu to %zu samples; widen the range",
                      options->shortest, options->longest);
        return NULL;
    }
    if (!(options->epsilon > 0 && options->epsilon < 1)) {
        ctg_error_set(error, 0, "epsilon is %g; it must lie between 0 and 1", options->epsilon);
        return NULL;
    }
    ctg_autocorrelator *acf = ctg_allocate(1, sizeof *acf, error);
    if (!acf)
        return NULL;
    acf->options = *options;
    acf->r = ctg_allocate(options->longest + 1, sizeof(double), error);
    acf->error_bound = ctg_allocate(options->longest + 1, sizeof(double), error);
    if (acf->r && acf->error_bound &&
        ctg_history_init(&acf->history, 2 * options->longest + 1, error))
        return acf;
    ctg_autocorrelator_free(acf);
    return NULL;
}

void ctg_autocorrelator_free(ctg_autocorrelator *acf) {
    if (!acf)
        return;
    free(acf->history.values);
    free(acf->r);
    free(acf->error_bound);
    free(acf);
}

CTG_VECTORISED static void slide(double *restrict r, double *restrict error_bound,
                                 const double *entering, const double *leaving,
                                 ptrdiff_t last_lag) {
    for (ptrdiff_t lag = 0; lag <= last_lag; lag++) {
        r[lag] += entering[0] * entering[-lag] - leaving[0] * leaving[-lag];
        error_bound[lag] += fabs(r[lag]);
    }
}

void ctg_autocorrelator_push(ctg_autocorrelator *acf, double sample) {
    size_t window = acf->options.longest;
    if (!isnan(sample)) {
        ctg_history_push(&acf->history, sample);
        const double *x = ctg_history_view(&acf->history);
        slide(acf->r, acf->error_bound, x + 2 * window, x + window, (ptrdiff_t)window);
    } else if (acf->history.filled) {
        ctg_history_reset(&acf->history);
        memset(acf->r, 0, (window + 1) * sizeof(double));
        memset(acf->error_bound, 0, (window + 1) * sizeof(double));
    }
}

static const double *latest_window(const ctg_autocorrelator *acf) {
    return ctg_history_view(&acf->history) + acf->options.longest + 1;
}

const double *ctg_autocorrelator_sums(ctg_autocorrelator *acf) {
    size_t window = acf->options.longest;
    const double *x = latest_window(acf);
    for (size_t lag = 0; lag <= window; lag++) {
        if (ctg_sum_has_drifted(acf->error_bound[lag], acf->r[0])) {
            acf->r[lag] = ctg_dot(x, x - lag, window);
            acf->error_bound[lag] = fabs(acf->r[lag]);
        }
    }
    return acf->r;
}

double ctg_period_of_peaks(const double *r, size_t last_lag,
                           const ctg_autocorrelator_options *options) {
    double threshold = (1 - options->epsilon) * r[1];
    if (!(threshold > 0))
        return NAN;
    double peaks = 0, last_position = 0, weighted_periods = 0, weights = 0;
    for (size_t lag = 1; lag <= last_lag; lag++) {
        size_t first = lag;
        double sum = 0, moment = 0;
        for (; lag <= last_lag && r[lag] >= threshold; lag++) {
            sum += r[lag];
            moment += r[lag] * (double)lag;
        }
        /* The run that starts at lag 1 is the peak of lag 0. */
        if (first == 1 || lag - first < MIN_PEAK_LAGS)
            continue;
        /* A cut run has a false centre. It serves only where the slowest rates have no other. */
        if (lag > last_lag && (peaks > 0 || last_lag < options->longest))
            continue;
        double position = moment / sum;
        if (round(position - last_position) < (double)options->shortest)
            continue;
        peaks++;
        last_position = position;
        weighted_periods += sum * position / peaks;
        weights += sum;
    }
    return peaks > 0 ? weighted_periods / weights : NAN;
}

ctg_period ctg_autocorrelator_period(ctg_autocorrelator *acf) {
    size_t window = acf->options.longest;
    if (acf->history.filled < window)
        return CTG_NO_PERIOD;
    /* Later lags would reach back before the first sample. */
    size_t last_lag = ctg_min_size(acf->history.filled - window, window);
    double samples = ctg_period_of_peaks(ctg_autocorrelator_sums(acf), last_lag, &acf->options);
    if (!isfinite(samples))
        return CTG_NO_PERIOD;
    const double *x = latest_window(acf);
    return (ctg_period){samples, ctg_positive_correlation(x, x - lround(samples), window)};
}

double ctg_autocorrelator_delay(const ctg_autocorrelator *acf) {
    /* The middle of the window, and half of the middle lag before that. */
    double window = (double)acf->options.longest;
    return (window - 1) / 2 + window / 4;
}
