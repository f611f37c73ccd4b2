/* Puts two series on one grid. */
#include "compare/clock.h"
#include "core/array.h"
#include "dsp/stats.h"

static const double ROW_SLACK = 1e-6;

static double rows_in(double span_s, double rate_hz) {
    return ceil(span_s * rate_hz - ROW_SLACK);
}

bool ctg_pair(const ctg_series *reference, const ctg_series *test, ctg_test_clock clock,
              ctg_pairs *pairs, ctg_error *error) {
    *pairs = (ctg_pairs){NULL, NULL, reference->count, reference->start_s, reference->rate_hz};
    if (test->rate_hz < reference->rate_hz) {
        double test_start_s = ctg_reference_time(clock, test->start_s);
        double end_s = reference->start_s + (double)reference->count / reference->rate_hz;
        pairs->rate_hz = test->rate_hz;
        pairs->start_s = test_start_s +
                         rows_in(reference->start_s - test_start_s, test->rate_hz) / test->rate_hz;
        pairs->count = (size_t)fmax(rows_in(end_s - pairs->start_s, test->rate_hz), 0);
    }
    pairs->reference = ctg_allocate(pairs->count, sizeof(double), error);
    pairs->test = ctg_allocate(pairs->count, sizeof(double), error);
    if (!pairs->reference || !pairs->test) {
        ctg_pairs_clear(pairs);
        return false;
    }
    for (size_t i = 0; i < pairs->count; i++) {
        double time_s = pairs->start_s + (double)i / pairs->rate_hz;
        pairs->reference[i] = ctg_series_at(reference, time_s);
        pairs->test[i] = ctg_series_at(test, ctg_test_time(clock, time_s));
    }
    return true;
}

static size_t rows_before(const ctg_pairs *pairs, double time_s) {
    double rows = rows_in(time_s - pairs->start_s, pairs->rate_hz);
    return (size_t)fmin(fmax(rows, 0), (double)pairs->count);
}

ctg_pairs ctg_pairs_between(const ctg_pairs *pairs, double from_s, double to_s) {
    if (pairs->count == 0)
        return *pairs;
    size_t first = rows_before(pairs, from_s), end = ctg_max_size(rows_before(pairs, to_s), first);
    return (ctg_pairs){pairs->reference + first, pairs->test + first, end - first,
                       pairs->start_s + (double)first / pairs->rate_hz, pairs->rate_hz};
}

static double median_in_place(double *values, size_t count) {
    return ctg_median(values, ctg_copy_present(values, count, values));
}

bool ctg_pairs_to_epochs(ctg_pairs *pairs, double epoch_s, ctg_error *error) {
    if (!(epoch_s * pairs->rate_hz >= 1))
        return CTG_FAIL(error, "an epoch of %g s is shorter than the %g s between samples", epoch_s,
                        1 / pairs->rate_hz);
    double first = floor(pairs->start_s / epoch_s + ROW_SLACK / (epoch_s * pairs->rate_hz));
    size_t count = 0;
    for (size_t row = 0; row < pairs->count; count++) {
        size_t end = rows_before(pairs, (first + (double)count + 1) * epoch_s);
        end = ctg_max_size(end, row + 1);
        pairs->reference[count] = median_in_place(pairs->reference + row, end - row);
        pairs->test[count] = median_in_place(pairs->test + row, end - row);
        row = end;
    }
    *pairs = (ctg_pairs){pairs->reference, pairs->test, count, first * epoch_s, 1 / epoch_s};
    return true;
}

void ctg_pairs_clear(ctg_pairs *pairs) {
    free(pairs->reference);
    free(pairs->test);
    *pairs = (ctg_pairs){0};
}
