#include "formats/drawing/plot.h"

#include <math.h>

#include "core/array.h"

static const double LEFT = 52, RIGHT = 10, TOP = 28, BOTTOM = 28;
static const ctg_pen GRID = {CTG_FINE_GRID, 0.4, 0}, OUTLINE = {CTG_FRAME, 0.55, 0};

/* More points than this are counted in cells, so a day takes no more ink or bytes than an hour. */
enum { FEW_POINTS = 1000, CELLS = 150, SHADES = 4 };

static bool is_point(const ctg_plot *plot, size_t index) {
    return plot->x[index] >= plot->x_axis.low && plot->x[index] <= plot->x_axis.high &&
           plot->y[index] >= plot->y_axis.low && plot->y[index] <= plot->y_axis.high;
}

static void draw_points(ctg_canvas *canvas, const ctg_axes *frame, const ctg_plot *plot) {
    ctg_begin_stroke(canvas, (ctg_pen){CTG_BLUE, 2.4, 0});
    for (size_t i = 0; i < plot->count; i++) {
        double x = ctg_frame_x(frame, plot->x[i]), y = ctg_frame_y(frame, plot->y[i]);
        if (is_point(plot, i))
            ctg_add_segment(canvas, x, y, x, y);
    }
    ctg_end_stroke(canvas);
}

static size_t cell_along(const ctg_axis *axis, double value) {
    return (size_t)lround((value - axis->low) / (axis->high - axis->low) * (CELLS - 1));
}

/* The more points a cell has, the darker it is, on a scale of ratios. A lone point still shows. */
static void draw_density(ctg_canvas *canvas, const ctg_axes *frame, const ctg_plot *plot) {
    static const ctg_colour colours[SHADES] = {0x7fbfe6, 0x3a95cc, 0x0a64a0, 0x0a2f52};
    uint32_t counts[CELLS][CELLS] = {{0}}, most = 0;
    for (size_t i = 0; i < plot->count; i++) {
        if (!is_point(plot, i))
            continue;
        uint32_t *count =
            &counts[cell_along(&plot->y_axis, plot->y[i])][cell_along(&plot->x_axis, plot->x[i])];
        if (++*count > most)
            most = *count;
    }
    const ctg_box *box = &frame->box;
    for (int shade = 0; shade < SHADES; shade++) {
        double least = pow(most + 1, (double)shade / SHADES);
        double limit = pow(most + 1, (double)(shade + 1) / SHADES);
        ctg_begin_stroke(canvas, (ctg_pen){colours[shade], 1.8, 0});
        for (int row = 0; row < CELLS; row++)
            for (int column = 0; column < CELLS; column++) {
                double x = box->x + box->width * column / (CELLS - 1);
                double y = box->y + box->height * (CELLS - 1 - row) / (CELLS - 1);
                if (counts[row][column] >= least && counts[row][column] < limit)
                    ctg_add_segment(canvas, x, y, x, y);
            }
        ctg_end_stroke(canvas);
    }
}

static void draw_bands(ctg_canvas *canvas, const ctg_axes *frame, const ctg_plot *plot) {
    for (size_t b = 0; b < plot->band_count; b++) {
        ctg_box box = frame->box;
        box.x = ctg_frame_x(frame, fmin(plot->bands[b].from, frame->right));
        box.width = ctg_frame_x(frame, fmin(plot->bands[b].to, frame->right)) - box.x;
        ctg_draw_fill(canvas, box, b % 2 ? CTG_SKY : CTG_FRAME, 0.15, NULL);
        ctg_draw_text(canvas, box.x + box.width / 2, box.y - 4, plot->bands[b].label,
                      (ctg_font){6.5, CTG_MUTED, .anchor = CTG_ANCHOR_CENTRE});
    }
}

/* Their labels stand above the frame, where no point can lie under them. */
static void draw_guides(ctg_canvas *canvas, const ctg_axes *frame, const ctg_plot *plot) {
    const ctg_box *box = &frame->box;
    ctg_font font = {.size = 6.5, .colour = CTG_MUTED};
    double x = box->x;
    for (const ctg_guide *guide = plot->guides; guide < plot->guides + plot->guide_count; guide++) {
        if (!isfinite(guide->intercept + guide->slope))
            continue;
        canvas->ops->clip(canvas, box);
        ctg_draw_segment(
            canvas, box->x, ctg_frame_y(frame, guide->intercept + guide->slope * frame->left),
            box->x + box->width, ctg_frame_y(frame, guide->intercept + guide->slope * frame->right),
            guide->pen);
        canvas->ops->clip(canvas, NULL);
        if (!guide->label)
            continue;
        ctg_draw_segment(canvas, x, box->y - 6.2, x + 11, box->y - 6.2, guide->pen);
        ctg_draw_text(canvas, x + 14, box->y - 4, guide->label, font);
        x += 22 + ctg_text_width(canvas->ruler, guide->label, font);
    }
}

static void draw_axes(ctg_canvas *canvas, const ctg_axes *frame, const ctg_plot *plot) {
    const ctg_box *box = &frame->box;
    ctg_draw_levels(canvas, frame, plot->y_axis.step, GRID);
    ctg_draw_uprights(canvas, frame, plot->x_axis.step, GRID);
    ctg_draw_left_axis(canvas, frame, &plot->y_axis, LEFT);
    ctg_ticks ticks = ctg_ticks_between(frame->left, frame->right, plot->x_axis.label_step);
    ctg_font font = {7, CTG_MUTED, .anchor = CTG_ANCHOR_CENTRE};
    double free_from = -INFINITY;
    for (size_t i = 0; i < ticks.count; i++) {
        char text[CTG_NUMBER_SIZE];
        ctg_format_tick(ctg_tick(ticks, i), ticks.step, text);
        double x = ctg_frame_x(frame, ctg_tick(ticks, i));
        double half = ctg_text_width(canvas->ruler, text, font) / 2;
        if (x - half < free_from)
            continue;
        ctg_draw_text(canvas, x, box->y + box->height + 10, text, font);
        free_from = x + half + 3;
    }
    ctg_draw_within(canvas, box->x + box->width / 2, box->y + box->height + 22, box->width,
                    plot->x_axis.title, (ctg_font){7.5, CTG_INK, .anchor = CTG_ANCHOR_CENTRE});
}

void ctg_draw_plot(ctg_canvas *canvas, const ctg_plot *plot, double x, double y, double width) {
    if (!canvas->ops)
        return;
    ctg_box box = {x + LEFT, y + TOP, width - LEFT - RIGHT, CTG_PLOT_HEIGHT - TOP - BOTTOM};
    if (plot->is_square)
        box.width = fmin(box.width, box.height);
    ctg_axes frame = {box, plot->x_axis.low, plot->x_axis.high, plot->y_axis.low,
                      plot->y_axis.high};
    ctg_draw_text(canvas, box.x, y + 12, plot->title, (ctg_font){8.5, CTG_INK, .is_bold = true});
    size_t points = 0;
    for (size_t i = 0; i < plot->count; i++)
        points += is_point(plot, i);
    if (points == 0) {
        ctg_draw_fill(canvas, box, CTG_WASH, 1, NULL);
        ctg_draw_text(canvas, box.x + box.width / 2, box.y + box.height / 2, plot->if_empty,
                      (ctg_font){7.5, CTG_MUTED, .anchor = CTG_ANCHOR_CENTRE});
        return;
    }
    draw_bands(canvas, &frame, plot);
    draw_axes(canvas, &frame, plot);
    ctg_draw_outline(canvas, box, OUTLINE);
    const ctg_curve curve = {
        .pen = {CTG_INK, 0.8, 0}, .values = plot->y, .times_s = plot->x, .count = plot->count};
    if (plot->is_curve)
        ctg_draw_line(canvas, &frame, &curve);
    else if (points <= FEW_POINTS)
        draw_points(canvas, &frame, plot);
    else
        draw_density(canvas, &frame, plot);
    draw_guides(canvas, &frame, plot);
}
