#include "formats/drawing/ruler.h"

#include <cairo.h>
#include <fontconfig/fontconfig.h>

#include "core/array.h"

static const double MEASURED_SIZE = 100;

struct ctg_ruler {
    cairo_scaled_font_t *fonts[2]; /* Plain and bold. */
};

static cairo_scaled_font_t *open_font(cairo_font_weight_t weight) {
    cairo_matrix_t size, identity;
    cairo_matrix_init_scale(&size, MEASURED_SIZE, MEASURED_SIZE);
    cairo_matrix_init_identity(&identity);
    cairo_font_options_t *options = cairo_font_options_create();
    cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_NONE);
    cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
    cairo_font_face_t *face = cairo_toy_font_face_create(CTG_FONT, CAIRO_FONT_SLANT_NORMAL, weight);
    cairo_scaled_font_t *font = cairo_scaled_font_create(face, &size, &identity, options);
    cairo_font_face_destroy(face);
    cairo_font_options_destroy(options);
    return font;
}

ctg_ruler *ctg_ruler_new(ctg_error *error) {
    ctg_ruler *ruler = ctg_allocate(1, sizeof *ruler, error);
    if (!ruler)
        return NULL;
    ruler->fonts[0] = open_font(CAIRO_FONT_WEIGHT_NORMAL);
    ruler->fonts[1] = open_font(CAIRO_FONT_WEIGHT_BOLD);
    if (ctg_text_width(ruler, "0", (ctg_font){.size = 1}) > 0)
        return ruler;
    ctg_error_set(error, 0, "no font can be loaded; install " CTG_FONT);
    ctg_ruler_free(ruler);
    return NULL;
}

void ctg_ruler_free(ctg_ruler *ruler) {
    for (size_t i = 0; ruler && i < CTG_COUNT(ruler->fonts); i++)
        cairo_scaled_font_destroy(ruler->fonts[i]);
    free(ruler);
}

double ctg_text_width(ctg_ruler *ruler, const char *text, ctg_font font) {
    cairo_text_extents_t extents;
    cairo_scaled_font_text_extents(ruler->fonts[font.is_bold], text, &extents);
    return extents.x_advance * font.size / MEASURED_SIZE;
}

void ctg_release_fonts(void) {
    cairo_debug_reset_static_data();
    FcFini();
}
