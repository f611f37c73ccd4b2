/* The column of facts at the side of a page. */
#ifndef CTG_DRAWING_FACTS_H
#define CTG_DRAWING_FACTS_H

#include "formats/drawing/document.h"

/** Dark enough for text on white, and for white text on it. */
ctg_colour ctg_tone_colour(ctg_tone tone);

/** Draws as many facts from `*next` on as fit, advances that, and returns their height. */
double ctg_draw_facts(ctg_canvas *canvas, const ctg_document *document, size_t *next,
                      ctg_box column);

#endif
