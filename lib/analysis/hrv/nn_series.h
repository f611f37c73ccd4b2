/* Normal-to-normal (NN) intervals in order of time: what every measure works from. */
#ifndef CTG_HRV_NN_SERIES_H
#define CTG_HRV_NN_SERIES_H

#include "ctg/hrv.h"

/** Intervals this close are equal: beat times to a microsecond can put 0.002 ms between them. */
#define CTG_RESOLUTION_MS 0.0025

/** A view of arrays that another owns. */
typedef struct {
    const double *time_s; /**< Where each interval ends. */
    const double *ms;
    const bool
        *follows; /**< It starts where the one before it ends. Not to be read of the first. */
    size_t count;
} ctg_nn_series;

static inline ctg_nn_series ctg_nn_part(ctg_nn_series series, size_t first, size_t end) {
    return (ctg_nn_series){series.time_s + first, series.ms + first, series.follows + first,
                           end - first};
}

/** The index after the unbroken run that starts at `first`. */
static inline size_t ctg_nn_run_end(ctg_nn_series series, size_t first) {
    size_t end = first + 1;
    while (end < series.count && series.follows[end])
        end++;
    return end;
}

/** How many of `count` rising times are at or before `limit_s`. */
static inline size_t ctg_count_until(const double *time_s, size_t count, double limit_s) {
    size_t low = 0;
    while (low < count) {
        size_t middle = low + (count - low) / 2;
        if (time_s[middle] <= limit_s)
            low = middle + 1;
        else
            count = middle;
    }
    return low;
}

/** The intervals that end after `start_s` and no later than `end_s`, which is not before it. */
static inline ctg_nn_series ctg_nn_between(ctg_nn_series series, double start_s, double end_s) {
    return ctg_nn_part(series, ctg_count_until(series.time_s, series.count, start_s),
                       ctg_count_until(series.time_s, series.count, end_s));
}

#endif
