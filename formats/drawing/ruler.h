/* The font, and how wide text is in it. */
#ifndef CTG_DRAWING_RULER_H
#define CTG_DRAWING_RULER_H

#include "ctg/error.h"
#include "formats/drawing/palette.h"

/** Arial and Helvetica have the same widths, so a browser that lacks it keeps the layout. */
#define CTG_FONT "Liberation Sans"

typedef enum { CTG_ANCHOR_LEFT, CTG_ANCHOR_CENTRE, CTG_ANCHOR_RIGHT } ctg_anchor;

typedef struct {
    double size;
    ctg_colour colour;
    ctg_anchor anchor;
    bool is_bold;
    bool is_turned; /**< Reads upwards. */
} ctg_font;

typedef struct ctg_ruler ctg_ruler;

/** Returns NULL if there is no font, or memory runs out. */
ctg_ruler *ctg_ruler_new(ctg_error *error);
void ctg_ruler_free(ctg_ruler *ruler);

double ctg_text_width(ctg_ruler *ruler, const char *text, ctg_font font);

/** Frees the caches of cairo and fontconfig. Call it when nothing more will be drawn. */
void ctg_release_fonts(void);

#endif
