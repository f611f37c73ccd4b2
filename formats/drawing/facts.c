#include "formats/drawing/facts.h"

#include <math.h>

static const double SIZE = 7.2, ROW_HEIGHT = 9.6, HEADING_GAP = 6, VALUE_GAP = 6;
enum { MAX_FACT_BYTES = 4096 };

ctg_colour ctg_tone_colour(ctg_tone tone) {
    static const ctg_colour colours[] = {[CTG_PLAIN] = CTG_MUTED,
                                         [CTG_GOOD] = 0x00639b,
                                         [CTG_CAUTION] = 0x946200,
                                         [CTG_BAD] = 0xa83200};
    return colours[tone];
}

static double draw_heading(ctg_canvas *canvas, const ctg_fact *fact, ctg_box at) {
    double right = at.x + at.width;
    ctg_draw_text(canvas, at.x, at.y + 8.5, fact->label, (ctg_font){8.2, CTG_INK, .is_bold = true});
    ctg_draw_text(canvas, right, at.y + 8.5, fact->value,
                  (ctg_font){6, CTG_MUTED, .anchor = CTG_ANCHOR_RIGHT});
    ctg_draw_segment(canvas, at.x, at.y + 11.5, right, at.y + 11.5, (ctg_pen){CTG_GRID, 0.5, 0});
    return 13.5;
}

static double draw_verdict(ctg_canvas *canvas, const ctg_fact *fact, ctg_box at) {
    ctg_font font = {7.5, CTG_WHITE, CTG_ANCHOR_RIGHT, .is_bold = true};
    double width = ctg_text_width(canvas->ruler, fact->value, font) + 8, right = at.x + at.width;
    ctg_draw_text(canvas, at.x, at.y + 8.8, fact->label,
                  (ctg_font){.size = SIZE, .colour = CTG_INK});
    ctg_draw_fill(canvas, (ctg_box){right - width, at.y + 1, width, 10.5},
                  ctg_tone_colour(fact->tone), 1, NULL);
    ctg_draw_text(canvas, right - 4, at.y + 8.8, fact->value, font);
    return 12.5;
}

static const char *with_unit(const ctg_fact *fact, char text[MAX_FACT_BYTES]) {
    snprintf(text, MAX_FACT_BYTES, "%s%s%s", fact->value, fact->unit ? " " : "",
             fact->unit ? fact->unit : "");
    return text;
}

/* A value with no room beside its label goes below it. */
static double draw_value(ctg_canvas *canvas, const ctg_fact *fact, ctg_box at) {
    ctg_font label = {.size = SIZE, .colour = CTG_INK};
    ctg_font value = {SIZE, CTG_INK, CTG_ANCHOR_RIGHT, .is_bold = true};
    char room[MAX_FACT_BYTES];
    const char *text = with_unit(fact, room);
    double needed = ctg_text_width(canvas->ruler, fact->label, label) + VALUE_GAP +
                    ctg_text_width(canvas->ruler, text, value);
    double drop = needed > at.width ? ROW_HEIGHT : 0;
    ctg_draw_within(canvas, at.x, at.y + SIZE, at.width, fact->label, label);
    return drop + fmax(ROW_HEIGHT, ctg_draw_wrapped(canvas, at.x + at.width, at.y + drop, at.width,
                                                    text, value));
}

static double draw_fact(ctg_canvas *canvas, const ctg_fact *fact, ctg_box at) {
    if (fact->kind == CTG_FACT_HEADING)
        return draw_heading(canvas, fact, at);
    if (fact->kind == CTG_FACT_VERDICT)
        return draw_verdict(canvas, fact, at);
    if (fact->kind == CTG_FACT_VALUE)
        return draw_value(canvas, fact, at);
    ctg_font font = {.size = 6.5, .colour = ctg_tone_colour(fact->tone)};
    char text[MAX_FACT_BYTES];
    return ctg_draw_wrapped(canvas, at.x, at.y, at.width, with_unit(fact, text), font) + 1.5;
}

/* From a heading up to the next. */
static double section_height(ctg_canvas *dry, const ctg_document *document, size_t first,
                             ctg_box column) {
    double height = draw_fact(dry, &document->facts[first], column);
    for (size_t i = first + 1;
         i < document->fact_count && document->facts[i].kind != CTG_FACT_HEADING; i++)
        height += draw_fact(dry, &document->facts[i], column);
    return height;
}

double ctg_draw_facts(ctg_canvas *canvas, const ctg_document *document, size_t *next,
                      ctg_box column) {
    ctg_canvas dry = ctg_dry_canvas(canvas);
    double used = 0;
    for (; *next < document->fact_count; ++*next) {
        const ctg_fact *fact = &document->facts[*next];
        bool is_heading = fact->kind == CTG_FACT_HEADING;
        double gap = is_heading && used > 0 ? HEADING_GAP : 0;
        double needed = is_heading ? section_height(&dry, document, *next, column)
                                   : draw_fact(&dry, fact, column);
        if (used > 0 && used + gap + needed > column.height)
            break;
        ctg_box at = {column.x, column.y + used + gap, column.width, 0};
        used += gap + draw_fact(canvas, fact, at);
    }
    return used;
}
