#include "formats/drawing/timeline.h"

#include <math.h>

#include "core/array.h"

static const double MARGIN = 4, PANEL_GAP = 9, AXIS_HEIGHT = 14, LANE_HEIGHT = 10, TIER_HEIGHT = 8;
static const double LEAST_GRID_SPACING = 9, LEAST_SPAN_WIDTH = 0.9, LABEL_GAP = 3;
static const double SHADE_OPACITY = 0.17, BAR_HEIGHT = 2.2, TICK_HEIGHT = 6;
static const double CLOCK_FROM_S = 10; /* Labels closer together than this are in seconds. */
static const ctg_pen FINE = {CTG_FINE_GRID, 0.4, 0}, MEDIUM = {CTG_GRID, 0.45, 0};
static const ctg_pen STRONG = {CTG_FRAME, 0.55, 0};
static const double LEAST_LABELLED_WIDTH = 4; /* Over thinner shades, a label could mean any. */
static const double SHADE_GAP = 2; /* Keeps two events that touch from looking like one. */
enum { LABEL_TIERS = 2 };

/* A lane with more spans has no notes or labels, which would take megabytes. */
enum { MAX_DESCRIBED_SPANS = 1500 };

typedef struct {
    double fine_s, medium_s, label_s;
} time_grid;

/* Chart paper is ruled each 30 s at 1 cm a minute, and each 10 s at 3. */
static time_grid grid_for(double points_per_s) {
    static const time_grid grids[] = {
        {0.01, 0.05, 0.05},  {0.02, 0.1, 0.1},     {0.05, 0.25, 0.5},
        {0.1, 0.5, 0.5},     {0.2, 1, 1},          {0.5, 1, 5},
        {1, 5, 5},           {2, 10, 10},          {5, 30, 30},
        {10, 60, 60},        {30, 60, 300},        {60, 300, 300},
        {120, 600, 600},     {300, 1800, 1800},    {600, 3600, 3600},
        {1800, 3600, 10800}, {3600, 21600, 21600}, {21600, 86400, 172800},
    };
    time_grid grid = grids[0];
    for (size_t i = 1; grid.fine_s * points_per_s < LEAST_GRID_SPACING; i++)
        grid = i < CTG_COUNT(grids)
                   ? grids[i]
                   : (time_grid){2 * grid.fine_s, 2 * grid.medium_s, 2 * grid.label_s};
    return grid;
}

static time_grid grid_of(const ctg_row *row) {
    return grid_for(row->width / (row->to_s - row->from_s));
}

double ctg_timeline_origin_s(const ctg_timeline *timeline, double cm_per_min) {
    double step_s = grid_for(cm_per_min * CTG_CM / 60).medium_s;
    return floor(timeline->start_s / step_s) * step_s;
}

/* How far down each part begins. */
typedef struct {
    double panels[CTG_MAX_PANELS], axis, lanes, end;
} stacking;

static bool has_labels(const ctg_spans *spans) {
    for (size_t i = 0; i < spans->count; i++)
        if (spans->items[i].label)
            return true;
    return false;
}

/* On chart paper the times and marks lie between the rate and the toco. */
static stacking stack(const ctg_timeline *timeline) {
    size_t count = timeline->panel_count;
    size_t above_axis = timeline->cm_per_min > 0 ? ctg_min_size(count, 1) : count;
    stacking at = {.end = MARGIN};
    for (size_t p = 0; p <= count; p++) {
        if (p == above_axis) {
            at.axis = at.end;
            at.lanes = at.axis + AXIS_HEIGHT;
            at.end = at.lanes + LANE_HEIGHT * (double)timeline->lane_count;
        }
        if (p == count)
            break;
        if (p > 0)
            at.end += p == above_axis ? MARGIN : PANEL_GAP;
        if (has_labels(&timeline->panels[p].shades))
            at.end += LABEL_TIERS * TIER_HEIGHT - MARGIN;
        at.panels[p] = at.end;
        at.end += timeline->panels[p].height;
    }
    at.end += MARGIN;
    return at;
}

double ctg_timeline_height(const ctg_timeline *timeline) {
    return stack(timeline).end;
}

static ctg_axes frame_at(const ctg_row *row, double top, double height) {
    return (ctg_axes){{row->x, row->y + top, row->width, height}, row->from_s, row->to_s, 0, 1};
}

static ctg_axes frame_of(const ctg_row *row, double top, const ctg_panel *panel) {
    ctg_axes frame = frame_at(row, top, panel->height);
    frame.bottom = panel->axis.low;
    frame.top = panel->axis.high;
    return frame;
}

void ctg_draw_gutter(ctg_canvas *canvas, const ctg_timeline *timeline, const ctg_row *row) {
    stacking at = stack(timeline);
    for (size_t p = 0; p < timeline->panel_count; p++) {
        ctg_axes frame = frame_of(row, at.panels[p], &timeline->panels[p]);
        ctg_draw_left_axis(canvas, &frame, &timeline->panels[p].axis, CTG_GUTTER);
    }
    ctg_font font = {6.5, CTG_MUTED, .anchor = CTG_ANCHOR_RIGHT};
    ctg_draw_text(canvas, row->x - 4, row->y + at.axis + 10.5,
                  grid_of(row).label_s < CLOCK_FROM_S ? "seconds" : "h:mm:ss", font);
    font.colour = CTG_INK;
    for (size_t l = 0; l < timeline->lane_count; l++)
        ctg_draw_within(canvas, row->x - 4, row->y + at.lanes + LANE_HEIGHT * (double)l + 7,
                        CTG_GUTTER - 4, timeline->lanes[l].title, font);
}

/* The part of the frame that a span takes. False if none. */
static bool place_span(const ctg_axes *frame, const ctg_lane_span *span, ctg_box *box) {
    if (span->start_s >= frame->right ||
        (span->end_s <= frame->left && span->start_s < frame->left))
        return false;
    *box = frame->box;
    box->x = ctg_frame_x(frame, fmax(span->start_s, frame->left));
    box->width = ctg_frame_x(frame, fmin(span->end_s, frame->right)) - box->x;
    return true;
}

/* A label goes in the lowest tier that has room. With none, the shade has to speak alone. */
static void label_shade(ctg_canvas *canvas, const ctg_axes *frame, ctg_box shade, const char *label,
                        double free_from[LABEL_TIERS]) {
    ctg_font font = {6.5, CTG_INK, .anchor = CTG_ANCHOR_CENTRE};
    double half = ctg_text_width(canvas->ruler, label, font) / 2;
    double x = fmax(frame->box.x + half,
                    fmin(shade.x + shade.width / 2, frame->box.x + frame->box.width - half));
    for (int tier = 0; tier < LABEL_TIERS; tier++) {
        if (x - half < free_from[tier])
            continue;
        ctg_draw_text(canvas, x, shade.y - 2.5 - tier * (TIER_HEIGHT - 1), label, font);
        free_from[tier] = x + half + LABEL_GAP;
        return;
    }
}

/* Each of two neighbours gives up half the gap, and no shade more than half its width. */
static void part_from_neighbours(const ctg_axes *frame, const ctg_spans *shades,
                                 const ctg_lane_span *span, ctg_box *box) {
    double points_per_s = frame->box.width / (frame->right - frame->left), most = box->width / 4;
    double before_s = span > shades->items ? span->start_s - span[-1].end_s : INFINITY;
    double after_s =
        span + 1 < shades->items + shades->count ? span[1].start_s - span->end_s : INFINITY;
    double left = fmin(fmax(SHADE_GAP - fmax(before_s, 0) * points_per_s, 0) / 2, most);
    double right = fmin(fmax(SHADE_GAP - fmax(after_s, 0) * points_per_s, 0) / 2, most);
    left = span->start_s > frame->left ? left : 0;
    right = span->end_s < frame->right ? right : 0;
    box->x += left;
    box->width -= left + right;
}

static void draw_shades(ctg_canvas *canvas, const ctg_axes *frame, const ctg_spans *shades) {
    double free_from[LABEL_TIERS] = {-INFINITY, -INFINITY};
    for (const ctg_lane_span *span = shades->items; span && span < shades->items + shades->count;
         span++) {
        ctg_box box;
        if (!place_span(frame, span, &box))
            continue;
        part_from_neighbours(frame, shades, span, &box);
        ctg_draw_fill(canvas, box, span->colour, SHADE_OPACITY, span->note);
        box.height = BAR_HEIGHT;
        ctg_draw_fill(canvas, box, span->colour, 1, NULL);
        if (span->label && box.width >= LEAST_LABELLED_WIDTH)
            label_shade(canvas, frame, box, span->label, free_from);
    }
}

/* Only the ends are strong, so that the line does not hide the wave that it points to. */
static void draw_instants(ctg_canvas *canvas, const ctg_axes *frame, const ctg_spans *instants) {
    for (size_t i = 0; i < instants->count; i++) {
        ctg_box box;
        if (!place_span(frame, &instants->items[i], &box))
            continue;
        double bottom = box.y + box.height;
        ctg_draw_segment(canvas, box.x, box.y, box.x, bottom, MEDIUM);
        ctg_begin_stroke(canvas, (ctg_pen){instants->items[i].colour, 1.4, 0});
        ctg_add_segment(canvas, box.x, box.y, box.x, box.y + TICK_HEIGHT);
        ctg_add_segment(canvas, box.x, bottom - TICK_HEIGHT, box.x, bottom);
        ctg_end_stroke(canvas);
    }
}

/* Paper beyond the record is faded, so that it does not pass for signal loss. */
static void fade_beyond(ctg_canvas *canvas, const ctg_axes *frame, const ctg_timeline *timeline) {
    const ctg_lane_span beyond[] = {{.start_s = -INFINITY, .end_s = timeline->start_s},
                                    {.start_s = timeline->end_s, .end_s = INFINITY}};
    for (size_t i = 0; i < CTG_COUNT(beyond); i++) {
        ctg_box box;
        if (!place_span(frame, &beyond[i], &box) || box.width < LEAST_SPAN_WIDTH)
            continue;
        double edge = i == 0 ? box.x + box.width : box.x;
        ctg_draw_fill(canvas, box, CTG_WHITE, 0.75, NULL);
        ctg_draw_segment(canvas, edge, box.y, edge, box.y + box.height, STRONG);
    }
}

static void draw_panel(ctg_canvas *canvas, const ctg_timeline *timeline, const ctg_panel *panel,
                       const ctg_axes *frame, time_grid grid) {
    if (panel->band_high > panel->band_low) {
        ctg_box band = frame->box;
        band.y = ctg_frame_y(frame, panel->band_high);
        band.height = ctg_frame_y(frame, panel->band_low) - band.y;
        ctg_draw_fill(canvas, band, CTG_WASH, 1, NULL);
    }
    bool is_paper = timeline->cm_per_min > 0;
    ctg_draw_levels(canvas, frame, panel->axis.step, FINE);
    if (is_paper) {
        ctg_draw_uprights(canvas, frame, grid.fine_s, FINE);
        ctg_draw_levels(canvas, frame, panel->axis.label_step, MEDIUM);
        ctg_draw_uprights(canvas, frame, grid.medium_s, MEDIUM);
    }
    ctg_draw_uprights(canvas, frame, grid.label_s, is_paper ? STRONG : FINE);
    fade_beyond(canvas, frame, timeline);
    draw_shades(canvas, frame, &panel->shades);
    ctg_draw_outline(canvas, frame->box, STRONG);
    draw_instants(canvas, frame, &timeline->instants);
    for (size_t i = panel->line_count; i-- > 0;)
        ctg_draw_line(canvas, frame, &panel->lines[i]);
}

static void draw_times(ctg_canvas *canvas, const ctg_axes *frame, double step_s) {
    ctg_ticks ticks = ctg_ticks_between(frame->left, frame->right, step_s);
    for (size_t i = 0; i < ticks.count; i++) {
        char text[CTG_NUMBER_SIZE];
        if (step_s < CLOCK_FROM_S)
            ctg_format_tick(ctg_tick(ticks, i), step_s, text);
        else
            ctg_format_clock(ctg_tick(ticks, i), text);
        ctg_font font = {7, CTG_MUTED, .anchor = CTG_ANCHOR_CENTRE};
        double x = ctg_frame_x(frame, ctg_tick(ticks, i));
        double half = ctg_text_width(canvas->ruler, text, font) / 2;
        if (x - half < frame->box.x)
            font.anchor = CTG_ANCHOR_LEFT;
        else if (x + half > frame->box.x + frame->box.width)
            font.anchor = CTG_ANCHOR_RIGHT;
        ctg_draw_segment(canvas, x, frame->box.y, x, frame->box.y + 3, STRONG);
        ctg_draw_text(canvas, x, frame->box.y + 10.5, text, font);
    }
}

/* A tick shows a span that is too short for a bar, and parts one from its neighbour. */
static void draw_ticks(ctg_canvas *canvas, const ctg_axes *frame, const ctg_spans *spans) {
    for (size_t i = 0; i < spans->count;) {
        ctg_colour colour = spans->items[i].colour;
        ctg_begin_stroke(canvas, (ctg_pen){colour, LEAST_SPAN_WIDTH, 0});
        for (; i < spans->count && spans->items[i].colour == colour; i++) {
            ctg_box box;
            if (spans->items[i].start_s >= frame->left && place_span(frame, &spans->items[i], &box))
                ctg_add_segment(canvas, box.x, box.y + 0.5, box.x, box.y + box.height - 0.5);
        }
        ctg_end_stroke(canvas);
    }
}

/* A label starts in its bar, or else after it, and must end before the next bar. */
static void draw_lane(ctg_canvas *canvas, const ctg_axes *frame, const ctg_spans *spans) {
    ctg_font font = {.size = 6, .colour = CTG_INK};
    bool is_described = spans->count <= MAX_DESCRIBED_SPANS;
    ctg_draw_fill(canvas, frame->box, CTG_WASH, 1, NULL);
    draw_ticks(canvas, frame, spans);
    for (size_t i = 0; i < spans->count; i++) {
        const ctg_lane_span *span = &spans->items[i];
        ctg_box box;
        if (!place_span(frame, span, &box))
            continue;
        if (span->end_s > span->start_s && (is_described || box.width > 2 * LEAST_SPAN_WIDTH))
            ctg_draw_fill(canvas, box, span->colour, 0.5, is_described ? span->note : NULL);
        if (!span->label || !is_described)
            continue;
        double next_s = i + 1 < spans->count ? span[1].start_s : INFINITY;
        double limit = ctg_frame_x(frame, fmin(next_s, frame->right));
        double width = ctg_text_width(canvas->ruler, span->label, font) + LABEL_GAP;
        double x = width < box.width ? box.x : box.x + box.width;
        if (x + width < limit)
            ctg_draw_text(canvas, x + 2, box.y + 6.3, span->label, font);
    }
}

void ctg_draw_row(ctg_canvas *canvas, const ctg_timeline *timeline, const ctg_row *row) {
    if (!canvas->ops)
        return;
    stacking at = stack(timeline);
    time_grid grid = grid_of(row);
    for (size_t p = 0; p < timeline->panel_count; p++) {
        ctg_axes frame = frame_of(row, at.panels[p], &timeline->panels[p]);
        draw_panel(canvas, timeline, &timeline->panels[p], &frame, grid);
    }
    ctg_axes axis = frame_at(row, at.axis, AXIS_HEIGHT);
    draw_times(canvas, &axis, grid.label_s);
    for (size_t l = 0; l < timeline->lane_count; l++) {
        ctg_axes lane = frame_at(row, at.lanes + LANE_HEIGHT * (double)l, LANE_HEIGHT - 1.5);
        draw_lane(canvas, &lane, &timeline->lanes[l].spans);
    }
}

static double draw_legend_name(ctg_canvas *canvas, double x, double y, const char *name) {
    ctg_font font = {.size = 7, .colour = CTG_MUTED};
    ctg_draw_text(canvas, x + 15, y, name, font);
    return x + 25 + ctg_text_width(canvas->ruler, name, font);
}

/* A line that is alone in its panel is named by the axis. */
void ctg_draw_legend(ctg_canvas *canvas, const ctg_timeline *timeline, double x, double y) {
    for (size_t p = 0; p < timeline->panel_count; p++) {
        const ctg_panel *panel = &timeline->panels[p];
        for (size_t i = 0; panel->line_count > 1 && i < panel->line_count; i++) {
            const ctg_curve *line = &panel->lines[i];
            ctg_pen pen = {line->pen.colour, line->pen.width + 0.5, line->pen.dash};
            ctg_begin_stroke(canvas, pen);
            for (int dot = 0; line->is_dots && dot < 3; dot++)
                ctg_add_segment(canvas, x + 2 + 4 * dot, y - 2.4, x + 2 + 4 * dot, y - 2.4);
            if (!line->is_dots)
                ctg_add_segment(canvas, x + 1, y - 2.4, x + 12, y - 2.4);
            ctg_end_stroke(canvas);
            x = draw_legend_name(canvas, x, y, line->name);
        }
    }
    for (const ctg_key *key = timeline->keys; key < timeline->keys + timeline->key_count; key++) {
        ctg_draw_fill(canvas, (ctg_box){x + 1, y - 6.5, 11, 8}, key->colour, SHADE_OPACITY, NULL);
        ctg_draw_fill(canvas, (ctg_box){x + 1, y - 6.5, 11, BAR_HEIGHT}, key->colour, 1, NULL);
        x = draw_legend_name(canvas, x, y, key->name);
    }
}

ctg_timeline ctg_overview_of(const ctg_timeline *timeline) {
    ctg_timeline overview = {.start_s = timeline->start_s, .end_s = timeline->end_s};
    if (timeline->panel_count == 0)
        return overview;
    const ctg_panel *first = &timeline->panels[0];
    ctg_panel *panel = &overview.panels[overview.panel_count++];
    *panel =
        (ctg_panel){first->axis, 40, .band_low = first->band_low, .band_high = first->band_high};
    panel->axis.title = "Whole, bpm";
    panel->axis.step = panel->axis.label_step =
        ctg_round_axis(NULL, first->axis.low, first->axis.high, 4).step;
    for (size_t i = 0; i < first->line_count; i++) {
        if (first->lines[i].is_minor)
            continue;
        panel->lines[panel->line_count] = first->lines[i];
        panel->lines[panel->line_count++].pen.width = 0.4;
    }
    return overview;
}

void ctg_timeline_clear(ctg_timeline *timeline) {
    for (size_t p = 0; p < timeline->panel_count; p++)
        free(timeline->panels[p].shades.items);
    for (size_t l = 0; l < timeline->lane_count; l++)
        free(timeline->lanes[l].spans.items);
    free(timeline->instants.items);
    *timeline = (ctg_timeline){0};
}
