#include "formats/drawing/markup.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>

#include "formats/drawing/pages.h"
#include "formats/drawing/writers.h"

static const double RESOLUTION = 0.35, PIXELS_A_POINT = 96.0 / 72, MAX_STEPS = 1e12;

/* A browser skips the paths that are out of sight, so a long line is written as many. */
enum { POINTS_A_PATH = 1000 };

void ctg_put_escaped(FILE *file, const char *text) {
    for (; text && *text; text++) {
        if (*text == '<' || *text == '>' || *text == '&' || *text == '"' || *text == '\'')
            fprintf(file, "&#%d;", *text);
        else
            putc_unlocked(*text, file);
    }
}

void ctg_put_attribute(FILE *file, const char *name, const char *value) {
    if (!value)
        return;
    fprintf(file, " %s=\"", name);
    ctg_put_escaped(file, value);
    putc('"', file);
}

static double hundredths(double value) {
    return round(100 * value) / 100 + 0.0;
}

/* Most of a page is such numbers, and nearly all of them are small. */
static void put_whole(FILE *file, double value) {
    char text[CTG_NUMBER_SIZE];
    if (!(fabs(value) < INT_MAX)) {
        fwrite(text, 1, ctg_format_number(value, 0, text), file);
        return;
    }
    size_t count = 0;
    for (int rest = abs((int)value); count == 0 || rest > 0; rest /= 10)
        text[count++] = (char)('0' + rest % 10);
    if (value < 0)
        putc_unlocked('-', file);
    while (count > 0)
        putc_unlocked(text[--count], file);
}

/* A path is written in whole steps from point to point, which takes the fewest bytes. */
static void put_step(ctg_markup *markup, double x, double y, bool is_joined) {
    char command = (char)(!markup->command ? 'M' : is_joined ? 'l' : 'm');
    const double steps[] = {x - (markup->command ? markup->x : 0),
                            y - (markup->command ? markup->y : 0)};
    bool needs_space = command == 'l' && markup->command == 'l';
    if (!needs_space)
        putc_unlocked(command, markup->file);
    for (int i = 0; i < 2; i++, needs_space = true) {
        if (needs_space && steps[i] >= 0)
            putc_unlocked(' ', markup->file);
        put_whole(markup->file, steps[i]);
    }
    markup->command = command;
    markup->x = x;
    markup->y = y;
}

/* A stroke that does not stretch with its drawing is measured in the screen's pixels. */
static void put_pen(const ctg_markup *markup, ctg_pen pen) {
    double scale = markup->stretches ? PIXELS_A_POINT : 100;
    fprintf(markup->file, " fill=\"none\" stroke=\"#%06x\" stroke-width=\"%.3g\"", pen.colour,
            scale * pen.width);
    if (pen.dash > 0)
        fprintf(markup->file, " stroke-dasharray=\"%.3g\"", scale * pen.dash);
}

static void begin_stroke(ctg_canvas *canvas, ctg_pen pen) {
    ctg_markup *markup = (ctg_markup *)canvas;
    fputs("<path transform=\"scale(.01)\"", markup->file);
    put_pen(markup, pen);
    fputs(" d=\"", markup->file);
    markup->command = 0;
}

static void add_point(ctg_canvas *canvas, double x, double y, bool is_joined) {
    put_step((ctg_markup *)canvas, round(100 * x), round(100 * y), is_joined);
}

static void end_stroke(ctg_canvas *canvas) {
    fputs("\"/>\n", ((ctg_markup *)canvas)->file);
}

static void put_rectangle(FILE *file, ctg_box box) {
    fprintf(file, "<rect x=\"%.10g\" y=\"%.10g\" width=\"%.10g\" height=\"%.10g\"",
            hundredths(box.x), hundredths(box.y), hundredths(box.width), hundredths(box.height));
}

static void fill(ctg_canvas *canvas, ctg_box box, ctg_colour colour, double opacity,
                 const char *note) {
    FILE *file = ((ctg_markup *)canvas)->file;
    put_rectangle(file, box);
    fprintf(file, " fill=\"#%06x\"", colour);
    if (opacity < 1)
        fprintf(file, " fill-opacity=\"%g\"", opacity);
    fputs(note ? "><title>" : "/>\n", file);
    if (note) {
        ctg_put_escaped(file, note);
        fputs("</title></rect>\n", file);
    }
}

static void show_text(ctg_canvas *canvas, double x, double y, const char *text, ctg_font font) {
    static const char *const anchors[] = {
        [CTG_ANCHOR_CENTRE] = "middle", [CTG_ANCHOR_RIGHT] = "end"};
    const ctg_markup *markup = (ctg_markup *)canvas;
    FILE *file = markup->file;
    x = hundredths(x);
    y = hundredths(y);
    fprintf(file, "<text x=\"%.10g\" y=\"%.10g\" font-size=\"%g\" fill=\"#%06x\"", x, y, font.size,
            font.colour);
    ctg_put_attribute(file, "text-anchor", anchors[font.anchor]);
    ctg_put_attribute(file, "font-weight", font.is_bold ? "bold" : NULL);
    if (font.is_turned)
        fprintf(file, " transform=\"rotate(-90 %.10g %.10g)\"", x, y);
    if (markup->stretches)
        fprintf(file, " style=\"transform-origin:%.10gpx 0\"", x);
    putc('>', file);
    ctg_put_escaped(file, text);
    fputs("</text>\n", file);
}

static void clip(ctg_canvas *canvas, const ctg_box *box) {
    ctg_markup *markup = (ctg_markup *)canvas;
    if (!box) {
        fputs("</g>\n", markup->file);
        return;
    }
    fprintf(markup->file, "<clipPath id=\"clip%zu\">", ++markup->clip_count);
    put_rectangle(markup->file, (ctg_box){box->x, box->y - 0.5, box->width, box->height + 1});
    fprintf(markup->file, "/></clipPath><g clip-path=\"url(#clip%zu)\">\n", markup->clip_count);
}

typedef struct {
    ctg_markup *markup;
    const ctg_curve *line;
    double steps_a_unit;
    size_t points;
} line_path;

static void put_sample(void *context, size_t index, bool is_joined) {
    line_path *path = context;
    ctg_markup *markup = path->markup;
    const ctg_curve *line = path->line;
    if (++path->points % POINTS_A_PATH == 0) {
        fputs("\"/>\n<path d=\"", markup->file);
        markup->command = 0;
        if (is_joined)
            put_step(markup, markup->x, markup->y, false);
    }
    double value = round(line->values[index] * path->steps_a_unit);
    put_step(markup, round((ctg_line_time(line, index) - line->start_s) * line->rate_hz),
             fmax(-MAX_STEPS, fmin(value, MAX_STEPS)), is_joined);
}

/* The coordinates are the sample's number and its value, so the page's script reads the values
 * under the pointer from the drawing, and the file need not hold them twice. */
static void put_line(ctg_canvas *canvas, const ctg_axes *frame, const ctg_curve *line) {
    ctg_markup *markup = (ctg_markup *)canvas;
    FILE *file = markup->file;
    line_path path = {markup, line, pow(10, line->decimals), 0};
    double spacing_s = line->times_s ? 1 : 1 / line->rate_hz;
    bool is_exact = !line->times_s && markup->bin_s <= 2 * spacing_s;
    fputs("<g class=\"line\"", file);
    ctg_put_attribute(file, "data-name", line->name);
    ctg_put_attribute(file, "data-unit", line->unit);
    fprintf(file,
            " data-start=\"%.12g\" data-rate=\"%.12g\" data-decimals=\"%d\" data-reach=\"%g\""
            " transform=\"matrix(%.10g 0 0 %.10g %.10g %.10g)\"",
            line->start_s, line->rate_hz, line->decimals,
            is_exact ? 0 : fmax(markup->bin_s, spacing_s / 2),
            frame->box.width / (frame->right - frame->left) / line->rate_hz,
            frame->box.height / (frame->bottom - frame->top) / path.steps_a_unit,
            ctg_frame_x(frame, line->start_s), ctg_frame_y(frame, 0));
    put_pen(markup, line->pen);
    fputs("><path d=\"", file);
    markup->command = 0;
    ctg_thin_line(line, frame->left, frame->right, is_exact ? 0 : markup->bin_s, put_sample, &path);
    fputs("\"/></g>\n", file);
}

ctg_markup ctg_markup_on(FILE *file, ctg_ruler *ruler) {
    return (ctg_markup){.canvas = {NULL, ruler, RESOLUTION}, .file = file};
}

void ctg_markup_begin(ctg_markup *markup, double width, double height, const char *label,
                      bool stretches) {
    static const ctg_canvas_ops ops[] = {
        {begin_stroke, add_point, end_stroke, fill, show_text, clip, NULL},
        {begin_stroke, add_point, end_stroke, fill, show_text, clip, put_line},
    };
    markup->canvas.ops = &ops[stretches];
    markup->stretches = stretches;
    width = hundredths(width);
    height = hundredths(height);
    fprintf(markup->file,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%.10gpt\" height=\"%.10gpt\""
            " viewBox=\"0 0 %.10g %.10g\" font-family=\"" CTG_FONT ",Arial,Helvetica,sans-serif\""
            " stroke-linecap=\"round\" stroke-linejoin=\"round\" role=\"img\"",
            width, height, width, height);
    ctg_put_attribute(markup->file, "aria-label", label);
    ctg_put_attribute(markup->file, "preserveAspectRatio", stretches ? "none" : NULL);
    fputs(">\n", markup->file);
}

void ctg_markup_end(ctg_markup *markup) {
    fputs("</svg>\n", markup->file);
}

bool ctg_write_svg(FILE *file, const ctg_document *document, ctg_ruler *ruler, ctg_error *error) {
    (void)error;
    ctg_markup markup = ctg_markup_on(file, ruler);
    ctg_canvas dry = ctg_dry_canvas(&markup.canvas);
    ctg_box sheet = {0, 0, CTG_PAGE_WIDTH, ctg_draw_sheet(&dry, document)};
    fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n", file);
    ctg_markup_begin(&markup, sheet.width, sheet.height, document->title, false);
    ctg_draw_fill(&markup.canvas, sheet, CTG_WHITE, 1, NULL);
    ctg_draw_sheet(&markup.canvas, document);
    ctg_markup_end(&markup);
    return true;
}
