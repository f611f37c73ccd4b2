/* Lays a document out on A4 pages, or on one sheet that is as wide as they are. */
#ifndef CTG_DRAWING_PAGES_H
#define CTG_DRAWING_PAGES_H

#include "formats/drawing/document.h"

#define CTG_PAGE_WIDTH (29.7 * CTG_CM)
#define CTG_PAGE_HEIGHT (21.0 * CTG_CM)

/** Calls `end_page` after each page. */
void ctg_draw_pages(ctg_canvas *canvas, const ctg_document *document,
                    void (*end_page)(ctg_canvas *canvas));

/** Returns the sheet's height. A strip that would make it too tall is drawn at a slower speed. */
double ctg_draw_sheet(ctg_canvas *canvas, const ctg_document *document);

#endif
