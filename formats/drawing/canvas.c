#include "formats/drawing/canvas.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static const double LEADING = 1.3;
enum { MAX_LINE_BYTES = 600 };

/* Filling one stroke that crosses itself often takes time that grows faster than its length. */
enum { POINTS_A_STROKE = 256 };

void ctg_begin_stroke(ctg_canvas *canvas, ctg_pen pen) {
    if (canvas->ops)
        canvas->ops->begin_stroke(canvas, pen);
}

void ctg_add_segment(ctg_canvas *canvas, double x0, double y0, double x1, double y1) {
    if (!canvas->ops)
        return;
    canvas->ops->point(canvas, x0, y0, false);
    canvas->ops->point(canvas, x1, y1, true);
}

void ctg_end_stroke(ctg_canvas *canvas) {
    if (canvas->ops)
        canvas->ops->end_stroke(canvas);
}

void ctg_draw_segment(ctg_canvas *canvas, double x0, double y0, double x1, double y1, ctg_pen pen) {
    ctg_begin_stroke(canvas, pen);
    ctg_add_segment(canvas, x0, y0, x1, y1);
    ctg_end_stroke(canvas);
}

void ctg_draw_outline(ctg_canvas *canvas, ctg_box box, ctg_pen pen) {
    double right = box.x + box.width, bottom = box.y + box.height;
    ctg_begin_stroke(canvas, pen);
    ctg_add_segment(canvas, box.x, box.y, right, box.y);
    ctg_add_segment(canvas, right, box.y, right, bottom);
    ctg_add_segment(canvas, right, bottom, box.x, bottom);
    ctg_add_segment(canvas, box.x, bottom, box.x, box.y);
    ctg_end_stroke(canvas);
}

void ctg_draw_fill(ctg_canvas *canvas, ctg_box box, ctg_colour colour, double opacity,
                   const char *note) {
    if (canvas->ops)
        canvas->ops->fill(canvas, box, colour, opacity, note);
}

typedef struct {
    ctg_canvas *canvas;
    const ctg_axes *frame;
    const ctg_curve *line;
    size_t points;
    double x, y;
} line_stroke;

static void stroke_sample(void *context, size_t index, bool is_joined) {
    line_stroke *stroke = context;
    ctg_canvas *canvas = stroke->canvas;
    const ctg_box *box = &stroke->frame->box;
    if (is_joined && ++stroke->points % POINTS_A_STROKE == 0 && stroke->line->pen.dash == 0) {
        ctg_end_stroke(canvas);
        ctg_begin_stroke(canvas, stroke->line->pen);
        canvas->ops->point(canvas, stroke->x, stroke->y, false);
    }
    /* What lies far outside is clipped anyway, and would overflow cairo's fixed point. */
    double x = ctg_frame_x(stroke->frame, ctg_line_time(stroke->line, index));
    double y = ctg_frame_y(stroke->frame, stroke->line->values[index]);
    stroke->x = fmax(box->x - box->width, fmin(x, box->x + 2 * box->width));
    stroke->y = fmax(box->y - box->height, fmin(y, box->y + 2 * box->height));
    canvas->ops->point(canvas, stroke->x, stroke->y, is_joined);
}

void ctg_draw_line(ctg_canvas *canvas, const ctg_axes *frame, const ctg_curve *line) {
    if (!canvas->ops)
        return;
    canvas->ops->clip(canvas, &frame->box);
    if (canvas->ops->line) {
        canvas->ops->line(canvas, frame, line);
    } else {
        line_stroke stroke = {.canvas = canvas, .frame = frame, .line = line};
        double bin_s = canvas->resolution * (frame->right - frame->left) / frame->box.width;
        ctg_begin_stroke(canvas, line->pen);
        ctg_thin_line(line, frame->left, frame->right, bin_s, stroke_sample, &stroke);
        ctg_end_stroke(canvas);
    }
    canvas->ops->clip(canvas, NULL);
}

void ctg_draw_text(ctg_canvas *canvas, double x, double y, const char *text, ctg_font font) {
    if (canvas->ops && text && text[0])
        canvas->ops->text(canvas, x, y, text, font);
}

static size_t next_character(const char *text, size_t at) {
    do
        at++;
    while ((text[at] & 0xc0) == 0x80);
    return at;
}

/* How many bytes of whole characters fit in `width`: at least one character, if there is any. */
static size_t bytes_within(ctg_ruler *ruler, const char *text, ctg_font font, double width) {
    size_t length = 0;
    while (text[length]) {
        size_t next = next_character(text, length);
        char character[8];
        snprintf(character, sizeof character, "%.*s", (int)(next - length), text + length);
        width -= ctg_text_width(ruler, character, font);
        if (length > 0 && (width < -1e-6 || next > MAX_LINE_BYTES))
            break;
        length = next;
    }
    return length;
}

void ctg_draw_within(ctg_canvas *canvas, double x, double y, double width, const char *text,
                     ctg_font font) {
    if (!canvas->ops || !text)
        return;
    char cut[MAX_LINE_BYTES + sizeof "…"];
    if (text[bytes_within(canvas->ruler, text, font, width)]) {
        size_t length = bytes_within(canvas->ruler, text, font, width - font.size);
        snprintf(cut, sizeof cut, "%.*s…", (int)length, text);
        text = cut;
    }
    ctg_draw_text(canvas, x, y, text, font);
}

double ctg_draw_wrapped(ctg_canvas *canvas, double x, double top, double width, const char *text,
                        ctg_font font) {
    double height = 0;
    while (text && text[0]) {
        size_t length = bytes_within(canvas->ruler, text, font, width);
        size_t space = text[length] ? length : 0;
        while (space > 0 && text[space] != ' ')
            space--;
        if (space > 0)
            length = space;
        char line[MAX_LINE_BYTES + 1];
        snprintf(line, sizeof line, "%.*s", (int)length, text);
        ctg_draw_text(canvas, x, top + height + font.size, line, font);
        height += LEADING * font.size;
        text += length + strspn(text + length, " ");
    }
    return height;
}
