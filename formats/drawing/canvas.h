/* What a drawing is made of. Lengths are in points, from the top left. Text is valid UTF-8. */
#ifndef CTG_DRAWING_CANVAS_H
#define CTG_DRAWING_CANVAS_H

#include "formats/drawing/line.h"
#include "formats/drawing/ruler.h"

#define CTG_CM (72 / 2.54)

typedef struct {
    double x, y, width, height;
} ctg_box;

/** A box, and the values at its edges. */
typedef struct {
    ctg_box box;
    double left, right, bottom, top;
} ctg_axes;

typedef struct ctg_canvas ctg_canvas;

typedef struct {
    void (*begin_stroke)(ctg_canvas *canvas, ctg_pen pen);
    void (*point)(ctg_canvas *canvas, double x, double y, bool is_joined);
    void (*end_stroke)(ctg_canvas *canvas);
    /** `note`, which may be NULL, is shown under the pointer where there is one. */
    void (*fill)(ctg_canvas *canvas, ctg_box box, ctg_colour colour, double opacity,
                 const char *note);
    /** `y` is the foot of the letters. */
    void (*text)(ctg_canvas *canvas, double x, double y, const char *text, ctg_font font);
    /** Confines drawing to `box`, until a call with NULL. */
    void (*clip)(ctg_canvas *canvas, const ctg_box *box);
    /** For a canvas that keeps a line's values; NULL has it drawn as strokes. */
    void (*line)(ctg_canvas *canvas, const ctg_axes *frame, const ctg_curve *line);
} ctg_canvas_ops;

struct ctg_canvas {
    const ctg_canvas_ops *ops; /**< NULL draws nothing, for working out a layout. */
    ctg_ruler *ruler;
    double resolution; /**< Samples closer together than this are thinned. */
};

static inline double ctg_frame_x(const ctg_axes *frame, double value) {
    return frame->box.x + frame->box.width * (value - frame->left) / (frame->right - frame->left);
}

static inline double ctg_frame_y(const ctg_axes *frame, double value) {
    return frame->box.y + frame->box.height * (frame->top - value) / (frame->top - frame->bottom);
}

/* A stroke is any number of segments between these two. A segment of no length is a dot. */
void ctg_begin_stroke(ctg_canvas *canvas, ctg_pen pen);
void ctg_add_segment(ctg_canvas *canvas, double x0, double y0, double x1, double y1);
void ctg_end_stroke(ctg_canvas *canvas);

void ctg_draw_segment(ctg_canvas *canvas, double x0, double y0, double x1, double y1, ctg_pen pen);
void ctg_draw_outline(ctg_canvas *canvas, ctg_box box, ctg_pen pen);
void ctg_draw_fill(ctg_canvas *canvas, ctg_box box, ctg_colour colour, double opacity,
                   const char *note);

/** Draws what lies in the frame, whose left and right are times. */
void ctg_draw_line(ctg_canvas *canvas, const ctg_axes *frame, const ctg_curve *line);

void ctg_draw_text(ctg_canvas *canvas, double x, double y, const char *text, ctg_font font);

/** Ends the text with an ellipsis if it is wider than `width`. */
void ctg_draw_within(ctg_canvas *canvas, double x, double y, double width, const char *text,
                     ctg_font font);

/** Breaks the text into lines from `top` down, and returns their height. */
double ctg_draw_wrapped(ctg_canvas *canvas, double x, double top, double width, const char *text,
                        ctg_font font);

/** A canvas that measures as `canvas` does, and draws nothing. */
static inline ctg_canvas ctg_dry_canvas(const ctg_canvas *canvas) {
    return (ctg_canvas){NULL, canvas->ruler, canvas->resolution};
}

#endif
