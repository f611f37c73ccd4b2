/* The canvas that cairo draws, and with it PDF and PNG. */
#include <cairo-pdf.h>
#include <math.h>

#include "formats/drawing/pages.h"
#include "formats/drawing/png.h"
#include "formats/drawing/writers.h"
#include "formats/stream/output.h"

static const double PDF_RESOLUTION = 0.1; /* Keeps every row of a trace at 1 cm a minute. */
static const double PNG_DPI = 120, MAX_PNG_PIXELS = 32767;
static const double CLIP_MARGIN = 0.25;

typedef struct {
    ctg_canvas canvas;
    cairo_t *cairo;
} painter;

static cairo_t *cairo_of(ctg_canvas *canvas) {
    return ((painter *)canvas)->cairo;
}

static void set_colour(cairo_t *cairo, ctg_colour colour, double opacity) {
    cairo_set_source_rgba(cairo, (colour >> 16) / 255.0, (colour >> 8 & 0xff) / 255.0,
                          (colour & 0xff) / 255.0, opacity);
}

static void begin_stroke(ctg_canvas *canvas, ctg_pen pen) {
    cairo_t *cairo = cairo_of(canvas);
    set_colour(cairo, pen.colour, 1);
    cairo_set_line_width(cairo, pen.width);
    cairo_set_dash(cairo, &pen.dash, pen.dash > 0, 0);
}

static void add_point(ctg_canvas *canvas, double x, double y, bool is_joined) {
    (is_joined ? cairo_line_to : cairo_move_to)(cairo_of(canvas), x, y);
}

static void end_stroke(ctg_canvas *canvas) {
    cairo_stroke(cairo_of(canvas));
}

static void fill(ctg_canvas *canvas, ctg_box box, ctg_colour colour, double opacity,
                 const char *note) {
    (void)note;
    cairo_t *cairo = cairo_of(canvas);
    set_colour(cairo, colour, opacity);
    cairo_rectangle(cairo, box.x, box.y, box.width, box.height);
    cairo_fill(cairo);
}

static void show_text(ctg_canvas *canvas, double x, double y, const char *text, ctg_font font) {
    static const double shares[] = {
        [CTG_ANCHOR_LEFT] = 0, [CTG_ANCHOR_CENTRE] = 0.5, [CTG_ANCHOR_RIGHT] = 1};
    cairo_t *cairo = cairo_of(canvas);
    cairo_save(cairo);
    cairo_translate(cairo, x, y);
    if (font.is_turned)
        cairo_transform(cairo, &(cairo_matrix_t){.yx = -1, .xy = 1});
    cairo_select_font_face(cairo, CTG_FONT, CAIRO_FONT_SLANT_NORMAL,
                           font.is_bold ? CAIRO_FONT_WEIGHT_BOLD : CAIRO_FONT_WEIGHT_NORMAL);
    cairo_set_font_size(cairo, font.size);
    set_colour(cairo, font.colour, 1);
    cairo_move_to(cairo, -shares[font.anchor] * ctg_text_width(canvas->ruler, text, font), 0);
    cairo_show_text(cairo, text);
    cairo_new_path(cairo);
    cairo_restore(cairo);
}

static void clip(ctg_canvas *canvas, const ctg_box *box) {
    cairo_t *cairo = cairo_of(canvas);
    cairo_reset_clip(cairo);
    if (!box)
        return;
    /* A clip on whole pixels needs no mask, and leaves a line on the frame its full width. */
    cairo_matrix_t matrix;
    cairo_get_matrix(cairo, &matrix);
    double pixel = 1 / matrix.xx;
    double left = floor((box->x - CLIP_MARGIN) / pixel) * pixel;
    double top = floor((box->y - CLIP_MARGIN) / pixel) * pixel;
    double right = ceil((box->x + box->width + CLIP_MARGIN) / pixel) * pixel;
    double bottom = ceil((box->y + box->height + CLIP_MARGIN) / pixel) * pixel;
    cairo_rectangle(cairo, left, top, right - left, bottom - top);
    cairo_clip(cairo);
}

static painter open_painter(cairo_surface_t *surface, ctg_ruler *ruler, double resolution) {
    static const ctg_canvas_ops ops = {begin_stroke, add_point, end_stroke, fill,
                                       show_text,    clip,      NULL};
    cairo_t *cairo = cairo_create(surface);
    cairo_set_line_cap(cairo, CAIRO_LINE_CAP_ROUND);
    cairo_set_line_join(cairo, CAIRO_LINE_JOIN_ROUND);
    cairo_font_options_t *options = cairo_font_options_create();
    cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
    cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_NONE);
    cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
    cairo_set_font_options(cairo, options);
    cairo_font_options_destroy(options);
    return (painter){{&ops, ruler, resolution}, cairo};
}

static bool check_status(cairo_status_t status, ctg_error *error) {
    if (status == CAIRO_STATUS_WRITE_ERROR)
        return ctg_write_failed(error);
    return status == CAIRO_STATUS_SUCCESS ||
           CTG_FAIL(error, "cannot draw: %s", cairo_status_to_string(status));
}

static cairo_status_t write_bytes(void *file, const unsigned char *bytes, unsigned count) {
    return fwrite(bytes, 1, count, file) == count ? CAIRO_STATUS_SUCCESS : CAIRO_STATUS_WRITE_ERROR;
}

static void end_page(ctg_canvas *canvas) {
    cairo_show_page(cairo_of(canvas));
}

bool ctg_write_pdf(FILE *file, const ctg_document *document, ctg_ruler *ruler, ctg_error *error) {
    cairo_surface_t *surface =
        cairo_pdf_surface_create_for_stream(write_bytes, file, CTG_PAGE_WIDTH, CTG_PAGE_HEIGHT);
    cairo_pdf_surface_set_metadata(surface, CAIRO_PDF_METADATA_TITLE, document->title);
    /* What is no date removes the one that cairo sets, so the same input gives the same bytes. */
    cairo_pdf_surface_set_metadata(surface, CAIRO_PDF_METADATA_CREATE_DATE, "");
    painter pdf = open_painter(surface, ruler, PDF_RESOLUTION);
    ctg_draw_pages(&pdf.canvas, document, end_page);
    bool done = check_status(cairo_status(pdf.cairo), error);
    cairo_destroy(pdf.cairo);
    cairo_surface_finish(surface);
    done = done && check_status(cairo_surface_status(surface), error);
    cairo_surface_destroy(surface);
    return done;
}

bool ctg_write_png(FILE *file, const ctg_document *document, ctg_ruler *ruler, ctg_error *error) {
    double scale = PNG_DPI / 72;
    ctg_canvas dry = {.ruler = ruler};
    double height = ceil(scale * ctg_draw_sheet(&dry, document));
    if (height > MAX_PNG_PIXELS)
        return CTG_FAIL(error, "the report is too long for one picture; write PDF or HTML");
    ctg_pixels pixels = {.width = (size_t)ceil(scale * CTG_PAGE_WIDTH), .height = (size_t)height};
    cairo_surface_t *surface =
        cairo_image_surface_create(CAIRO_FORMAT_RGB24, (int)pixels.width, (int)pixels.height);
    painter png = open_painter(surface, ruler, 1 / scale);
    set_colour(png.cairo, CTG_WHITE, 1);
    cairo_paint(png.cairo);
    cairo_scale(png.cairo, scale, scale);
    ctg_draw_sheet(&png.canvas, document);
    cairo_surface_flush(surface);
    pixels.bytes = cairo_image_surface_get_data(surface);
    pixels.stride = (size_t)cairo_image_surface_get_stride(surface);
    bool done =
        check_status(cairo_status(png.cairo), error) && ctg_put_png(file, &pixels, PNG_DPI, error);
    cairo_destroy(png.cairo);
    cairo_surface_destroy(surface);
    return done;
}
