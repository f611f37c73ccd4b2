#include "formats/drawing/axis.h"

#include <math.h>

static const double MAX_TICKS = 1e6, MAX_VALUE = 1e100;
static const double LEAST_RELATIVE_RANGE = 1e-9; /* Less is a constant, but for rounding. */

ctg_axis ctg_round_axis(const char *title, double low, double high, int steps) {
    if (isnan(low) || isnan(high))
        return (ctg_axis){title, 0, 1, 1, 1, false};
    low = fmax(-MAX_VALUE, fmin(low, MAX_VALUE));
    high = fmax(-MAX_VALUE, fmin(high, MAX_VALUE));
    if (high - low <= fmax(LEAST_RELATIVE_RANGE * fabs(high), 1 / MAX_VALUE)) {
        double margin = fmax(fabs(high) / 100, 1);
        low -= margin;
        high += margin;
    }
    double rough = (high - low) / steps, decade = pow(10, floor(log10(rough)));
    double share = rough / decade;
    double step = decade * (share <= 1 ? 1 : share <= 2 ? 2 : share <= 5 ? 5 : 10);
    return (ctg_axis){title, floor(low / step) * step, ceil(high / step) * step, step, step, false};
}

ctg_ticks ctg_ticks_between(double low, double high, double step) {
    double first = ceil(low / step - 1e-6), count = floor(high / step + 1e-6) - first + 1;
    return (ctg_ticks){first, step, count > 0 && count < MAX_TICKS ? (size_t)count : 0};
}

void ctg_format_tick(double value, double step, char text[CTG_NUMBER_SIZE]) {
    double decimals = fmax(0, ceil(-log10(step) - 1e-6));
    if (decimals > 4 || fabs(value) >= 1e6)
        snprintf(text, CTG_NUMBER_SIZE, "%.6g", value + 0.0);
    else
        ctg_format_number(value, (int)decimals, text);
}

void ctg_format_clock(double time_s, char text[CTG_NUMBER_SIZE]) {
    double whole_s = floor(fabs(time_s) + 1e-6);
    snprintf(text, CTG_NUMBER_SIZE, "%s%.0f:%02.0f:%02.0f", time_s <= -1 ? "-" : "",
             floor(whole_s / 3600), fmod(floor(whole_s / 60), 60), fmod(whole_s, 60));
}

void ctg_draw_levels(ctg_canvas *canvas, const ctg_axes *frame, double step, ctg_pen pen) {
    ctg_ticks ticks = ctg_ticks_between(frame->bottom, frame->top, step);
    ctg_begin_stroke(canvas, pen);
    for (size_t i = 0; i < ticks.count; i++) {
        double y = ctg_frame_y(frame, ctg_tick(ticks, i));
        ctg_add_segment(canvas, frame->box.x, y, frame->box.x + frame->box.width, y);
    }
    ctg_end_stroke(canvas);
}

void ctg_draw_uprights(ctg_canvas *canvas, const ctg_axes *frame, double step, ctg_pen pen) {
    ctg_ticks ticks = ctg_ticks_between(frame->left, frame->right, step);
    ctg_begin_stroke(canvas, pen);
    for (size_t i = 0; i < ticks.count; i++) {
        double x = ctg_frame_x(frame, ctg_tick(ticks, i));
        ctg_add_segment(canvas, x, frame->box.y, x, frame->box.y + frame->box.height);
    }
    ctg_end_stroke(canvas);
}

void ctg_draw_left_axis(ctg_canvas *canvas, const ctg_axes *frame, const ctg_axis *axis,
                        double gutter) {
    const ctg_box *box = &frame->box;
    ctg_font number = {7, CTG_MUTED, .anchor = CTG_ANCHOR_RIGHT};
    ctg_font title = {7.5, CTG_INK, CTG_ANCHOR_CENTRE, .is_turned = true};
    ctg_ticks ticks = ctg_ticks_between(axis->low, axis->high, axis->label_step);
    double widest = 0;
    for (size_t i = 0; i < ticks.count; i++) {
        char text[CTG_NUMBER_SIZE];
        if (axis->is_log)
            snprintf(text, sizeof text, "%g", pow(10, ctg_tick(ticks, i)));
        else
            ctg_format_tick(ctg_tick(ticks, i), ticks.step, text);
        ctg_draw_text(canvas, box->x - 4, ctg_frame_y(frame, ctg_tick(ticks, i)) + 2.4, text,
                      number);
        widest = fmax(widest, ctg_text_width(canvas->ruler, text, number));
    }
    double inset = fmin(fmax(widest + 10, gutter / 2), gutter - title.size);
    ctg_draw_within(canvas, box->x - inset, box->y + box->height / 2, box->height + 6, axis->title,
                    title);
}
