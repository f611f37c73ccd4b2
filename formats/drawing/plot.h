/* One quantity against another: a cloud of points or a curve, with straight guides. */
#ifndef CTG_DRAWING_PLOT_H
#define CTG_DRAWING_PLOT_H

#include "formats/drawing/axis.h"

#define CTG_PLOT_HEIGHT 232.0

enum { CTG_MAX_GUIDES = 3, CTG_MAX_PLOT_BANDS = 4 };

/** The line y = intercept + slope * x. It is left out if either is NaN. */
typedef struct {
    const char *label;
    double intercept, slope;
    ctg_pen pen;
} ctg_guide;

typedef struct {
    const char *label;
    double from, to;
} ctg_band;

typedef struct {
    const char *title;
    ctg_axis x_axis, y_axis;
    bool is_square;
    const char *if_empty; /**< Said in place of the axes' numbers when there is nothing to plot. */

    const double *x, *y; /**< A point with a NaN is left out. */
    size_t count;
    bool is_curve; /**< Joins the points, whose x must rise. */

    ctg_guide guides[CTG_MAX_GUIDES];
    size_t guide_count;
    ctg_band bands[CTG_MAX_PLOT_BANDS]; /**< Ranges of x. */
    size_t band_count;
} ctg_plot;

/** Draws the plot with its title and axes, in a box that is CTG_PLOT_HEIGHT high. */
void ctg_draw_plot(ctg_canvas *canvas, const ctg_plot *plot, double x, double y, double width);

#endif
