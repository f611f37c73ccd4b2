/* Values over time, and which of them to draw when there are more than can be seen. */
#ifndef CTG_DRAWING_LINE_H
#define CTG_DRAWING_LINE_H

#include <stdbool.h>
#include <stddef.h>

#include "formats/drawing/palette.h"

typedef struct {
    ctg_colour colour;
    double width;
    double dash; /**< The length of a dash; 0 is solid. */
} ctg_pen;

typedef struct {
    const char *name, *unit;
    ctg_pen pen;
    bool is_dots;  /**< No sample is joined to the next. */
    bool is_minor; /**< Left out of an overview, and may run off its panel. */

    const double *values; /**< NaN is a gap. */
    size_t count;
    int decimals;
    double start_s, rate_hz;
    const double *times_s; /**< Rising times of uneven samples, known to 1 / rate_hz; or NULL. */
} ctg_curve;

static inline double ctg_line_time(const ctg_curve *line, size_t index) {
    return line->times_s ? line->times_s[index] : line->start_s + (double)index / line->rate_hz;
}

typedef void (*ctg_sample_visitor)(void *context, size_t index, bool is_joined);

/**
 * Visits, in order, the lowest and the highest sample of each `bin_s` from `from_s` to `to_s`, and
 * one beyond each end, so no spike is lost. A sample is joined to the one before unless a gap lies
 * between them. One that stands alone is visited again, joined to itself, which draws a dot.
 */
void ctg_thin_line(const ctg_curve *line, double from_s, double to_s, double bin_s,
                   ctg_sample_visitor visit, void *context);

/** Widens `low` and `high`, which may be NaN, to hold the values. */
void ctg_widen_range(const double *values, size_t count, double *low, double *high);

#endif
