#include "formats/study/times.h"

#include <math.h>
#include <stdio.h>

#include "core/array.h"

static const double SLACK_S = 1e-7; /* Times are printed with six decimals. */

static double *copy_of(const double *values, size_t count, ctg_error *error) {
    double *copy = ctg_allocate(count, sizeof *copy, error);
    return copy && count > 0 ? memcpy(copy, values, count * sizeof *copy) : copy;
}

bool ctg_pair_rows(ctg_comparison *pair, ctg_error *error) {
    const ctg_series *reference = &pair->reference.series, *test = &pair->test.series;
    const double *times_s = pair->reference.times_s;
    size_t count = reference->count;
    if (test->count != count)
        return CTG_FAIL(error, "changed while it was read; try again");
    pair->pairs =
        (ctg_pairs){copy_of(reference->values, count, error), copy_of(test->values, count, error),
                    count, reference->start_s, reference->rate_hz};
    bool is_even = true;
    for (size_t i = 0; i < count && is_even; i++)
        is_even = fabs(times_s[i] - ctg_pair_time(pair, i)) < SLACK_S;
    return pair->pairs.reference && pair->pairs.test &&
           (is_even || (pair->times_s = copy_of(times_s, count, error)));
}

static size_t rows_before(const ctg_comparison *pair, double time_s) {
    size_t low = 0, high = pair->pairs.count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (pair->times_s[middle] < time_s - SLACK_S)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static ctg_pairs rows_of(const ctg_pairs *pairs, size_t first, size_t end) {
    return (ctg_pairs){pairs->reference + first, pairs->test + first, end - first, 0, 1};
}

ctg_pairs ctg_comparison_pairs_between(const ctg_comparison *pair, double from_s, double to_s) {
    if (!pair->times_s)
        return ctg_pairs_between(&pair->pairs, from_s, to_s);
    return rows_of(&pair->pairs, rows_before(pair, from_s), rows_before(pair, to_s));
}

bool ctg_comparison_to_epochs(ctg_comparison *pair, double epoch_s, ctg_error *error) {
    ctg_pairs *pairs = &pair->pairs;
    double *times_s = pair->times_s;
    if (!times_s)
        return ctg_pairs_to_epochs(pairs, epoch_s, error);
    size_t count = 0;
    for (size_t first = 0, end; first < pairs->count; first = end) {
        double epoch = floor((times_s[first] + SLACK_S) / epoch_s);
        for (end = first + 1; end < pairs->count && times_s[end] + SLACK_S < (epoch + 1) * epoch_s;)
            end++;
        /* As rows one second apart, they make one epoch, whose medians are left in the first. */
        ctg_pairs within = rows_of(pairs, first, end);
        if (!ctg_pairs_to_epochs(&within, (double)within.count, error))
            return false;
        pairs->reference[count] = within.reference[0];
        pairs->test[count] = within.test[0];
        times_s[count++] = epoch * epoch_s;
    }
    *pairs = (ctg_pairs){pairs->reference, pairs->test, count, times_s[0], 1 / epoch_s};
    return true;
}

void ctg_comparison_clear_pairs(ctg_comparison *pair) {
    ctg_pairs_clear(&pair->pairs);
    free(pair->times_s);
    pair->times_s = NULL;
}
