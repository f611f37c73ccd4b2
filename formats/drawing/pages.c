#include "formats/drawing/pages.h"

#include <math.h>

#include "core/array.h"
#include "formats/drawing/facts.h"

static const double MARGIN = 24, BODY_TOP = 58, FOOTER_HEIGHT = 32, SIDE_GAP = 16;
static const double STRIP_WIDTH = 20 * CTG_CM, MAIN_WIDTH = CTG_GUTTER + 20 * CTG_CM;
static const double HEADING_HEIGHT = 14, LEGEND_HEIGHT = 12, BLOCK_GAP = 10;
static const double CELL_GAP = 9, CELL_PADDING = 2.5, LEAST_PANEL_HEIGHT = 40;
static const double MAX_SHEET_ROWS = 6;

typedef struct {
    ctg_canvas *canvas;
    const ctg_document *document;
    void (*end_page)(ctg_canvas *canvas);
    double y, bottom; /* The bottom of a sheet is infinite. */
    size_t page, page_count;
    size_t next_fact;
    bool has_shown_facts;
} page_flow;

static void draw_header(const page_flow *flow) {
    ctg_canvas *canvas = flow->canvas;
    double width = CTG_PAGE_WIDTH - 2 * MARGIN;
    ctg_draw_within(canvas, MARGIN, MARGIN + 8, width, flow->document->title,
                    (ctg_font){13, CTG_INK, .is_bold = true});
    ctg_draw_within(canvas, MARGIN, MARGIN + 21, width, flow->document->subtitle,
                    (ctg_font){.size = 8, .colour = CTG_MUTED});
    ctg_draw_segment(canvas, MARGIN, MARGIN + 27, MARGIN + width, MARGIN + 27,
                     (ctg_pen){CTG_INK, 0.8, 0});
}

static void draw_footer(const page_flow *flow, double top) {
    ctg_font font = {.size = 6.5, .colour = CTG_MUTED};
    ctg_draw_text(flow->canvas, MARGIN, top + 12, flow->document->footer, font);
    char text[64];
    snprintf(text, sizeof text, "Page %zu of %zu", flow->page + 1, flow->page_count);
    font.anchor = CTG_ANCHOR_RIGHT;
    if (flow->page_count > 0)
        ctg_draw_text(flow->canvas, CTG_PAGE_WIDTH - MARGIN, top + 12, text, font);
}

/* The facts run on from page to page. Later pages repeat the first, for whoever holds just one. */
static double draw_side(page_flow *flow) {
    const ctg_document *document = flow->document;
    double x = MARGIN + MAIN_WIDTH + SIDE_GAP;
    ctg_box column = {x, BODY_TOP, CTG_PAGE_WIDTH - MARGIN - x, flow->bottom - BODY_TOP};
    double height = ctg_draw_facts(flow->canvas, document, &flow->next_fact, column);
    flow->has_shown_facts |= flow->next_fact == document->fact_count;
    if (flow->has_shown_facts)
        flow->next_fact = 0;
    return BODY_TOP + height;
}

static void finish_page(page_flow *flow) {
    draw_header(flow);
    draw_side(flow);
    draw_footer(flow, flow->bottom);
    if (flow->canvas->ops)
        flow->end_page(flow->canvas);
    flow->page++;
    flow->y = BODY_TOP;
}

/* Returns whether that took a new page. */
static bool make_room(page_flow *flow, double height) {
    bool is_full = flow->y > BODY_TOP && flow->y + height > flow->bottom;
    if (is_full)
        finish_page(flow);
    return is_full;
}

static void draw_heading(page_flow *flow, const char *title, const char *caption) {
    ctg_font font = {9.5, CTG_INK, .is_bold = true};
    double indent = ctg_text_width(flow->canvas->ruler, title, font) + 8;
    ctg_draw_text(flow->canvas, MARGIN, flow->y + 9, title, font);
    ctg_draw_within(flow->canvas, MARGIN + indent, flow->y + 9, MAIN_WIDTH - indent, caption,
                    (ctg_font){.size = 7.5, .colour = CTG_MUTED});
    flow->y += HEADING_HEIGHT;
}

static void draw_row(page_flow *flow, const ctg_timeline *timeline, ctg_row *row) {
    row->y = flow->y;
    ctg_draw_gutter(flow->canvas, timeline, row);
    ctg_draw_row(flow->canvas, timeline, row);
    flow->y += ctg_timeline_height(timeline);
}

/* Shows where on the whole a page's row lies, if the page has room left. */
static void draw_overview(page_flow *flow, const ctg_timeline *timeline, const ctg_row *shown) {
    ctg_timeline overview = ctg_overview_of(timeline);
    if (flow->y + ctg_timeline_height(&overview) > flow->bottom || overview.panel_count == 0)
        return;
    ctg_row row = {shown->x, 0, shown->width, timeline->start_s, timeline->end_s};
    double resolution = flow->canvas->resolution;
    flow->canvas->resolution = 0.6;
    draw_row(flow, &overview, &row);
    flow->canvas->resolution = resolution;
    ctg_axes frame = {.box = {row.x, 0, row.width, 0}, .left = row.from_s, .right = row.to_s};
    double left = ctg_frame_x(&frame, fmax(shown->from_s, row.from_s));
    double right = ctg_frame_x(&frame, fmin(shown->to_s, row.to_s));
    ctg_box box = {left, row.y + 2, right - left, overview.panels[0].height + 4};
    ctg_draw_fill(flow->canvas, box, CTG_BLUE, 0.12, NULL);
    ctg_draw_outline(flow->canvas, box, (ctg_pen){CTG_BLUE, 0.7, 0});
}

/* A strip's first panel is true to scale, so the others give way to its lanes. */
static ctg_timeline fit_height(const ctg_timeline *timeline, double height) {
    ctg_timeline fitted = *timeline;
    for (size_t p = fitted.panel_count; p-- > 1;) {
        double excess = fmax(ctg_timeline_height(&fitted) - height, 0);
        fitted.panels[p].height = fmax(fitted.panels[p].height - excess, LEAST_PANEL_HEIGHT);
    }
    return fitted;
}

/* Whole minutes, where the row is long enough to spare the rest. */
static double row_duration_s(double cm_per_min) {
    double minutes = STRIP_WIDTH / CTG_CM / cm_per_min;
    return 60 * (minutes >= 3 ? floor(minutes + 1e-6) : minutes);
}

static double count_rows(const ctg_timeline *timeline, double cm_per_min) {
    double duration_s = timeline->end_s - ctg_timeline_origin_s(timeline, cm_per_min);
    return fmax(ceil(duration_s / row_duration_s(cm_per_min) - 1e-9), 1);
}

/* Rows of 20 min, 40 min, an hour, two hours, four and so on. */
static double speed_for_sheet(const ctg_timeline *timeline) {
    double cm_per_min = timeline->cm_per_min;
    for (size_t minutes = 20; count_rows(timeline, cm_per_min) > MAX_SHEET_ROWS;
         minutes += minutes < 60 ? 20 : minutes)
        cm_per_min = fmin(cm_per_min, STRIP_WIDTH / CTG_CM / (double)minutes);
    return cm_per_min;
}

static void draw_timeline(page_flow *flow, const ctg_block *block) {
    bool is_sheet = isinf(flow->bottom);
    double extra = HEADING_HEIGHT + LEGEND_HEIGHT;
    ctg_timeline timeline = fit_height(&block->timeline, flow->bottom - BODY_TOP - extra);
    ctg_row row = {MARGIN + CTG_GUTTER, 0, STRIP_WIDTH, timeline.start_s, timeline.end_s};
    double rows = 1, row_s = row.to_s - row.from_s, origin_s = row.from_s;
    char caption[512];
    snprintf(caption, sizeof caption, "%s", block->caption ? block->caption : "");
    if (timeline.cm_per_min > 0) {
        double speed = is_sheet ? speed_for_sheet(&timeline) : timeline.cm_per_min;
        rows = count_rows(&timeline, speed);
        row_s = row_duration_s(speed);
        origin_s = ctg_timeline_origin_s(&timeline, speed);
        row.width = row_s / 60 * speed * CTG_CM;
        snprintf(caption, sizeof caption, "%.4g cm/min%s · %s", speed,
                 speed < timeline.cm_per_min ? ", slowed to fit one picture" : "", block->caption);
    }
    for (size_t r = 0; (double)r < rows; r++) {
        if (make_room(flow, ctg_timeline_height(&timeline) + extra) || r == 0)
            draw_heading(flow, block->title, caption);
        row.from_s = origin_s + (double)r * row_s;
        row.to_s = row.from_s + row_s;
        draw_row(flow, &timeline, &row);
        ctg_draw_legend(flow->canvas, &timeline, row.x, flow->y + 7);
        flow->y += LEGEND_HEIGHT;
        if (rows > 1 && !is_sheet)
            draw_overview(flow, &timeline, &row);
    }
}

static void draw_plots(page_flow *flow, const ctg_block *block) {
    double width = MAIN_WIDTH / (double)block->plot_count;
    make_room(flow, CTG_PLOT_HEIGHT);
    for (size_t i = 0; i < block->plot_count; i++)
        ctg_draw_plot(flow->canvas, &block->plots[i], MARGIN + (double)i * width, flow->y, width);
    flow->y += CTG_PLOT_HEIGHT;
}

static ctg_font cell_font(const ctg_listing_column *column, const ctg_report_cell *cell) {
    return (ctg_font){7, cell->tone == CTG_PLAIN ? CTG_INK : ctg_tone_colour(cell->tone),
                      column->is_text ? CTG_ANCHOR_LEFT : CTG_ANCHOR_RIGHT,
                      .is_bold = cell->is_bold || cell->tone != CTG_PLAIN};
}

/* Each column takes what it needs, and then the widest give way until all fit. */
static void measure_columns(ctg_ruler *ruler, const ctg_listing *listing,
                            const ctg_report_cell *titles, double *widths) {
    size_t count = listing->column_count;
    double total = 0;
    for (size_t c = 0; c < count; c++) {
        const ctg_listing_column *column = &listing->columns[c];
        widths[c] = ctg_text_width(ruler, titles[c].text, cell_font(column, &titles[c]));
        for (size_t i = c; i < listing->cell_count; i += count)
            widths[c] = fmax(widths[c], ctg_text_width(ruler, listing->cells[i].text,
                                                       cell_font(column, &listing->cells[i])));
        widths[c] = fmin(ceil(widths[c]) + CELL_GAP, MAIN_WIDTH);
        total += widths[c];
    }
    while (total > MAIN_WIDTH) {
        size_t widest = 0;
        for (size_t c = 1; c < count; c++)
            widest = widths[c] > widths[widest] ? c : widest;
        widths[widest]--;
        total--;
    }
    for (size_t c = 0; c < count; c++)
        widths[c] *= MAIN_WIDTH / total;
}

static double draw_cells(ctg_canvas *canvas, const ctg_listing *listing,
                         const ctg_report_cell *cells, const double *widths, double top) {
    double x = MARGIN, height = 0;
    for (size_t c = 0; c < listing->column_count; c++) {
        ctg_font font = cell_font(&listing->columns[c], &cells[c]);
        double width = widths[c] - CELL_GAP;
        double anchor = x + CELL_GAP / 2 + (font.anchor == CTG_ANCHOR_RIGHT ? width : 0);
        height = fmax(height, ctg_draw_wrapped(canvas, anchor, top + CELL_PADDING, width,
                                               cells[c].text, font));
        x += widths[c];
    }
    height += 2 * CELL_PADDING;
    ctg_draw_segment(canvas, MARGIN, top + height, x, top + height, (ctg_pen){CTG_GRID, 0.4, 0});
    return height;
}

static void draw_listing(page_flow *flow, const ctg_block *block) {
    const ctg_listing *listing = &block->listing;
    ctg_canvas dry = ctg_dry_canvas(flow->canvas);
    ctg_report_cell titles[CTG_MAX_LISTING_COLUMNS];
    double widths[CTG_MAX_LISTING_COLUMNS] = {0};
    for (size_t c = 0; c < listing->column_count; c++)
        titles[c] = (ctg_report_cell){.text = listing->columns[c].title, .is_bold = true};
    measure_columns(dry.ruler, listing, titles, widths);
    double titles_height = draw_cells(&dry, listing, titles, widths, 0);
    for (size_t i = 0; i < listing->cell_count; i += listing->column_count) {
        double height = draw_cells(&dry, listing, listing->cells + i, widths, 0);
        if (make_room(flow, height + (i == 0 ? HEADING_HEIGHT + titles_height : 0)) || i == 0) {
            draw_heading(flow, block->title, block->caption);
            ctg_draw_fill(flow->canvas, (ctg_box){MARGIN, flow->y, MAIN_WIDTH, titles_height},
                          CTG_WASH, 1, NULL);
            flow->y += draw_cells(flow->canvas, listing, titles, widths, flow->y);
        }
        flow->y += draw_cells(flow->canvas, listing, listing->cells + i, widths, flow->y);
    }
}

static void draw_blocks(page_flow *flow) {
    flow->y = BODY_TOP;
    for (const ctg_block *block = flow->document->first; block; block = block->next) {
        if (block->kind == CTG_BLOCK_TIMELINE)
            draw_timeline(flow, block);
        else if (block->kind == CTG_BLOCK_PLOTS)
            draw_plots(flow, block);
        else
            draw_listing(flow, block);
        flow->y += block->next ? BLOCK_GAP : 0;
    }
}

static void run_pages(page_flow *flow) {
    draw_blocks(flow);
    do
        finish_page(flow);
    while (!flow->has_shown_facts);
}

void ctg_draw_pages(ctg_canvas *canvas, const ctg_document *document,
                    void (*end_page)(ctg_canvas *canvas)) {
    ctg_canvas dry = ctg_dry_canvas(canvas);
    page_flow flow = {canvas, document, end_page, .bottom = CTG_PAGE_HEIGHT - FOOTER_HEIGHT};
    page_flow counting = flow;
    counting.canvas = &dry;
    run_pages(&counting);
    flow.page_count = counting.page;
    run_pages(&flow);
}

double ctg_draw_sheet(ctg_canvas *canvas, const ctg_document *document) {
    page_flow flow = {.canvas = canvas, .document = document, .bottom = INFINITY};
    draw_header(&flow);
    draw_blocks(&flow);
    double bottom = fmax(flow.y, draw_side(&flow));
    draw_footer(&flow, bottom);
    return ceil(bottom + FOOTER_HEIGHT);
}
