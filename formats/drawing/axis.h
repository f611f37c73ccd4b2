/* Round numbers for axes, and how times are spelt. */
#ifndef CTG_DRAWING_AXIS_H
#define CTG_DRAWING_AXIS_H

#include "formats/drawing/canvas.h"
#include "formats/tables/field.h"

typedef struct {
    const char *title; /**< With its unit. */
    double low, high;
    double step;       /**< Between grid lines. */
    double label_step; /**< A multiple of `step`. */
    bool is_log;       /**< The numbers above, and the values drawn, are powers of ten. */
} ctg_axis;

/** An axis of about `steps` round steps that holds `low` to `high`, which may be equal or NaN. */
ctg_axis ctg_round_axis(const char *title, double low, double high, int steps);

/** The multiples of `step` from `low` to `high` are (first + i) * step, for i below count. */
typedef struct {
    double first, step;
    size_t count;
} ctg_ticks;

ctg_ticks ctg_ticks_between(double low, double high, double step);

static inline double ctg_tick(ctg_ticks ticks, size_t index) {
    return (ticks.first + (double)index) * ticks.step;
}

/** Spells a tick with the decimals that its step needs. */
void ctg_format_tick(double value, double step, char text[CTG_NUMBER_SIZE]);

/** Spells h:mm:ss, to the second below. */
void ctg_format_clock(double time_s, char text[CTG_NUMBER_SIZE]);

/** Lines across the frame, at each `step` of its height or of its width. */
void ctg_draw_levels(ctg_canvas *canvas, const ctg_axes *frame, double step, ctg_pen pen);
void ctg_draw_uprights(ctg_canvas *canvas, const ctg_axes *frame, double step, ctg_pen pen);

/** The numbers and title of an upright axis, in the `gutter` to the left of the frame. */
void ctg_draw_left_axis(ctg_canvas *canvas, const ctg_axes *frame, const ctg_axis *axis,
                        double gutter);

#endif
