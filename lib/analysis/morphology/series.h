/* Signals at one value a second, which is enough for anything that the eye reads in a trace. */
#ifndef CTG_MORPHOLOGY_SERIES_H
#define CTG_MORPHOLOGY_SERIES_H

#include "ctg/trace.h"

enum { CTG_ROWS_A_SECOND = 4, CTG_MINUTE_S = 60 };

/** The seconds from `start` up to `end`. */
typedef struct {
    size_t start, end;
} ctg_span;

static inline size_t ctg_span_length(ctg_span span) {
    return span.end - span.start;
}

/** `span` with more seconds on either side, within a series of `count`. */
static inline ctg_span ctg_widened(ctg_span span, size_t before, size_t after, size_t count) {
    return (ctg_span){span.start > before ? span.start - before : 0,
                      span.end + after < count ? span.end + after : count};
}

/** How many seconds lie in both. */
static inline size_t ctg_overlap(ctg_span a, ctg_span b) {
    size_t start = a.start > b.start ? a.start : b.start, end = a.end < b.end ? a.end : b.end;
    return end > start ? end - start : 0;
}

/** The minutes whose middles lie in `span`. */
static inline ctg_span ctg_minutes_within(ctg_span span) {
    return (ctg_span){(span.start + CTG_MINUTE_S / 2) / CTG_MINUTE_S,
                      (span.end + CTG_MINUTE_S / 2) / CTG_MINUTE_S};
}

static inline size_t ctg_seconds_in(size_t rows) {
    return (rows + CTG_ROWS_A_SECOND - 1) / CTG_ROWS_A_SECOND;
}

/** Returns each second's mean of a trace's column, which may be NULL; NaN where it has no value. */
double *ctg_second_means(const double *column, size_t rows, ctg_error *error);

/** Fills NaN with straight lines, level at either end. Returns false if all are NaN. */
bool ctg_interpolate_gaps(double *values, size_t count);

/** Puts NaN back in `bridged` where `values` has a gap of over a minute, or one at either end. */
void ctg_blank_long_gaps(const double *values, size_t count, double *bridged);

/** A low-pass without delay that halves the amplitude at `period_s`. No value may be NaN. */
void ctg_smooth(double *values, size_t count, double period_s);

/** Returns a bridged and smoothed copy, which is 0 if all are NaN; NULL if memory runs out. */
double *ctg_smoothed(const double *values, size_t count, double period_s, ctg_error *error);

size_t ctg_count_present(const double *values, ctg_span span);

/** Of the values in `span` that are not NaN, thinned evenly if they are many; NaN if none. */
double ctg_span_quantile(const double *values, ctg_span span, double share);

/** Subtracts the least-squares line from the values that are not NaN. */
void ctg_detrend(double *values, size_t count);

#endif
