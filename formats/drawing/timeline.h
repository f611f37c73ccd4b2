/* Panels of lines and lanes of events over one time axis: a CTG strip, a tachogram, a signal. */
#ifndef CTG_DRAWING_TIMELINE_H
#define CTG_DRAWING_TIMELINE_H

#include "formats/drawing/axis.h"

/** The width to the left of a timeline that its axes take. */
#define CTG_GUTTER 52.0

enum { CTG_MAX_LINES = 6, CTG_MAX_PANELS = 6, CTG_MAX_LANES = 12, CTG_MAX_KEYS = 4 };

typedef struct {
    double start_s, end_s;
    ctg_colour colour;
    const char *label; /**< Drawn where there is room; may be NULL. */
    const char *note;  /**< Shown under the pointer; may be NULL. */
} ctg_lane_span;

/** In order of start. */
typedef struct {
    ctg_lane_span *items;
    size_t count, capacity;
} ctg_spans;

typedef struct {
    ctg_axis axis;
    double height;
    double band_low, band_high;     /**< A range that is tinted, if they differ. */
    ctg_curve lines[CTG_MAX_LINES]; /**< The first is drawn on top. */
    size_t line_count;
    ctg_spans shades;
} ctg_panel;

typedef struct {
    const char *title;
    ctg_spans spans;
} ctg_lane;

/** What a colour of shade means. */
typedef struct {
    const char *name;
    ctg_colour colour;
} ctg_key;

typedef struct {
    double start_s, end_s;
    double cm_per_min; /**< 0 fits the whole into one row. */
    ctg_panel panels[CTG_MAX_PANELS];
    size_t panel_count;
    ctg_lane lanes[CTG_MAX_LANES];
    size_t lane_count;
    ctg_spans instants; /**< Marked in every panel. */
    ctg_key keys[CTG_MAX_KEYS];
    size_t key_count;
} ctg_timeline;

/** A stretch of a timeline, and where it is drawn. `x` is to the right of the gutter. */
typedef struct {
    double x, y, width;
    double from_s, to_s;
} ctg_row;

double ctg_timeline_height(const ctg_timeline *timeline);

/** Where a strip at `cm_per_min` begins: at the grid line at or before its start. */
double ctg_timeline_origin_s(const ctg_timeline *timeline, double cm_per_min);

void ctg_draw_gutter(ctg_canvas *canvas, const ctg_timeline *timeline, const ctg_row *row);
void ctg_draw_row(ctg_canvas *canvas, const ctg_timeline *timeline, const ctg_row *row);

/** Names the lines and shades in one line of text, whose foot is at `y`. */
void ctg_draw_legend(ctg_canvas *canvas, const ctg_timeline *timeline, double x, double y);

/** The main lines alone, low enough to show the whole beside a row. It borrows from `timeline`. */
ctg_timeline ctg_overview_of(const ctg_timeline *timeline);

/** Frees the spans. */
void ctg_timeline_clear(ctg_timeline *timeline);

#endif
