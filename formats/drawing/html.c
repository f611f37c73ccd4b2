/* A document as one web page that needs nothing else. */
#include <ctype.h>
#include <math.h>

#include "core/array.h"
#include "formats/drawing/markup.h"
#include "formats/drawing/writers.h"
#include "page_assets.h"

static const double ROW_WIDTH = 690, LEGEND_HEIGHT = 14;

/* How many points a timeline's lines may have between them. A point takes up to ten bytes. */
static const double STRIP_POINTS = 330e3, OTHER_POINTS = 60e3;

static const char *const TONES[] = {
    [CTG_GOOD] = "good", [CTG_CAUTION] = "doubtful", [CTG_BAD] = "bad"};

static void put_element(FILE *file, const char *name, const char *class, const char *text) {
    fprintf(file, "<%s", name);
    ctg_put_attribute(file, "class", class);
    putc('>', file);
    ctg_put_escaped(file, text);
    fprintf(file, "</%s>", name);
}

static void put_link(FILE *file, const char *name, const char *text) {
    fputs("<a href=\"", file);
    for (const unsigned char *at = (const unsigned char *)name; *at; at++)
        fprintf(file, isalnum(*at) || strchr("._-/", *at) ? "%c" : "%%%02X", *at);
    fputs("\">", file);
    ctg_put_escaped(file, text);
    fputs("</a>", file);
}

/* The length of time whose lowest and highest values are kept; 0 if all of them fit. */
static double bin_for(const ctg_timeline *timeline) {
    double points = 0, lines = 0, budget = timeline->cm_per_min > 0 ? STRIP_POINTS : OTHER_POINTS;
    for (size_t p = 0; p < timeline->panel_count; p++) {
        const ctg_panel *panel = &timeline->panels[p];
        for (const ctg_curve *line = panel->lines; line < panel->lines + panel->line_count;
             line++) {
            for (size_t i = 0; i < line->count; i++)
                points += !isnan(line->values[i]);
            lines++;
        }
    }
    if (points <= budget)
        return 0;
    double bin_s = 2 * lines * (timeline->end_s - timeline->start_s) / budget;
    return bin_s > 0.25 ? ceil(4 * bin_s) / 4 : ctg_round_axis(NULL, 0, bin_s, 1).step;
}

static void put_overview(ctg_markup *markup, const ctg_timeline *timeline) {
    ctg_timeline overview = ctg_overview_of(timeline);
    ctg_row row = {CTG_GUTTER, 0, ROW_WIDTH, timeline->start_s, timeline->end_s};
    fprintf(markup->file,
            "<div class=\"overview\" data-from=\"%.12g\" data-to=\"%.12g\" data-gutter=\"%g\">",
            row.from_s, row.to_s, CTG_GUTTER / (CTG_GUTTER + ROW_WIDTH));
    ctg_markup_begin(markup, CTG_GUTTER + ROW_WIDTH, ctg_timeline_height(&overview),
                     "The whole record", false);
    ctg_draw_gutter(&markup->canvas, &overview, &row);
    ctg_draw_row(&markup->canvas, &overview, &row);
    ctg_markup_end(markup);
    fputs("</div>\n", markup->file);
}

static ctg_row whole_row(const ctg_timeline *timeline) {
    ctg_row row = {0, 0, ROW_WIDTH, timeline->start_s, timeline->end_s};
    if (timeline->cm_per_min > 0) {
        double points_per_s = timeline->cm_per_min * CTG_CM / 60;
        row.from_s = ctg_timeline_origin_s(timeline, timeline->cm_per_min);
        row.width = fmax((row.to_s - row.from_s) * points_per_s, ROW_WIDTH);
        row.to_s = row.from_s + row.width / points_per_s;
    }
    return row;
}

static void put_timeline(ctg_markup *markup, const ctg_block *block) {
    FILE *file = markup->file;
    const ctg_timeline *timeline = &block->timeline;
    double height = ctg_timeline_height(timeline);
    ctg_row row = whole_row(timeline), beside_gutter = row;
    beside_gutter.x = CTG_GUTTER;
    markup->bin_s = bin_for(timeline);
    fprintf(file, "<section class=\"timeline\" data-from=\"%.12g\" data-to=\"%.12g\"><header>",
            row.from_s, row.to_s);
    put_element(file, "h2", NULL, block->title);
    fputs("<p>", file);
    if (timeline->cm_per_min > 0)
        fprintf(file, "<span class=\"speed\">%g</span> cm/min · ", timeline->cm_per_min);
    ctg_put_escaped(file, block->caption);
    if (markup->bin_s > 0)
        fprintf(file, " · thinned to the lowest and highest value of each %g s", markup->bin_s);
    fputs("</p></header>\n<div class=\"chart\">", file);
    ctg_markup_begin(markup, CTG_GUTTER, height, "Axes", false);
    ctg_draw_gutter(&markup->canvas, timeline, &beside_gutter);
    ctg_markup_end(markup);
    fputs("<div class=\"scroller\" tabindex=\"0\">", file);
    ctg_markup_begin(markup, row.width, height, block->title, true);
    ctg_draw_row(&markup->canvas, timeline, &row);
    ctg_markup_end(markup);
    fputs("</div></div>\n", file);
    ctg_markup_begin(markup, CTG_GUTTER + ROW_WIDTH, LEGEND_HEIGHT, "Legend", false);
    ctg_draw_legend(&markup->canvas, timeline, CTG_GUTTER, LEGEND_HEIGHT - 4);
    ctg_markup_end(markup);
    if (row.width > ROW_WIDTH && timeline->panel_count > 0)
        put_overview(markup, timeline);
    fputs("</section>\n", file);
}

static void put_plots(ctg_markup *markup, const ctg_block *block) {
    double width = (CTG_GUTTER + ROW_WIDTH) / CTG_MAX_PLOTS;
    fputs("<section class=\"plots\">", markup->file);
    for (size_t i = 0; i < block->plot_count; i++) {
        ctg_markup_begin(markup, width, CTG_PLOT_HEIGHT, block->plots[i].title, false);
        ctg_draw_plot(&markup->canvas, &block->plots[i], 0, 0, width);
        ctg_markup_end(markup);
    }
    fputs("</section>\n", markup->file);
}

static void put_cell(FILE *file, const ctg_listing_column *column, const ctg_report_cell *cell) {
    fputs("<td", file);
    ctg_put_attribute(file, "class", column->is_text ? TONES[cell->tone] : "number");
    ctg_put_attribute(file, "data-column", column->name);
    putc('>', file);
    if (cell->link)
        put_link(file, cell->link, cell->text);
    else if (cell->is_bold)
        put_element(file, "b", NULL, cell->text);
    else
        ctg_put_escaped(file, cell->text);
    fputs("</td>", file);
}

static void put_listing(FILE *file, const ctg_block *block) {
    const ctg_listing *listing = &block->listing;
    fputs("<section class=\"listing\"><header>", file);
    put_element(file, "h2", NULL, block->title);
    put_element(file, "p", NULL, block->caption);
    fputs("</header>\n<table><tr>", file);
    for (size_t c = 0; c < listing->column_count; c++)
        put_element(file, "th", listing->columns[c].is_text ? NULL : "number",
                    listing->columns[c].title);
    for (size_t i = 0; i < listing->cell_count; i += listing->column_count) {
        fputs("</tr>\n<tr>", file);
        for (size_t c = 0; c < listing->column_count; c++)
            put_cell(file, &listing->columns[c], &listing->cells[i + c]);
    }
    fputs("</tr></table></section>\n", file);
}

static void put_fact(FILE *file, const ctg_fact *fact) {
    static const char *const kinds[] = {
        [CTG_FACT_VALUE] = "value", [CTG_FACT_VERDICT] = "verdict", [CTG_FACT_REMARK] = "remark"};
    fprintf(file, "<p class=\"%s %s\">", kinds[fact->kind],
            fact->tone == CTG_PLAIN ? "plain" : TONES[fact->tone]);
    if (fact->kind != CTG_FACT_REMARK)
        put_element(file, "span", NULL, fact->label);
    fputs(" <span><span", file);
    ctg_put_attribute(file, "data-column", fact->column);
    putc('>', file);
    ctg_put_escaped(file, fact->value);
    fputs(fact->unit ? "</span> " : "</span>", file);
    ctg_put_escaped(file, fact->unit);
    fputs("</span></p>\n", file);
}

static void put_facts(FILE *file, const ctg_document *document) {
    fputs("<aside>\n", file);
    for (size_t i = 0; i < document->fact_count; i++) {
        const ctg_fact *fact = &document->facts[i];
        if (fact->kind != CTG_FACT_HEADING) {
            put_fact(file, fact);
            continue;
        }
        fputs("<h2>", file);
        ctg_put_escaped(file, fact->label);
        put_element(file, "small", NULL, fact->value);
        fputs("</h2>\n", file);
    }
    fputs("</aside>\n", file);
}

static void put_head(FILE *file, const ctg_document *document) {
    fputs("<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
          "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
          "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; "
          "style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:\">\n"
          "<link rel=\"icon\" href=\"data:,\">\n",
          file);
    put_element(file, "title", NULL, document->title);
    fprintf(file, "\n<style>\n%s</style>\n</head>\n<body>\n<header>", (const char *)PAGE_CSS);
    if (document->index_link)
        put_link(file, document->index_link, "All records");
    put_element(file, "h1", NULL, document->title);
    put_element(file, "p", NULL, document->subtitle);
    fputs("</header>\n", file);
}

bool ctg_write_html(FILE *file, const ctg_document *document, ctg_ruler *ruler, ctg_error *error) {
    (void)error;
    ctg_markup markup = ctg_markup_on(file, ruler);
    put_head(file, document);
    fputs("<main>\n", file);
    for (const ctg_block *block = document->first; block; block = block->next) {
        if (block->kind == CTG_BLOCK_TIMELINE)
            put_timeline(&markup, block);
        else if (block->kind == CTG_BLOCK_PLOTS)
            put_plots(&markup, block);
        else
            put_listing(file, block);
    }
    fputs("</main>\n", file);
    put_facts(file, document);
    put_element(file, "footer", NULL, document->footer);
    fprintf(file, "\n<script>\n%s</script>\n</body>\n</html>\n", (const char *)PAGE_JS);
    return true;
}
