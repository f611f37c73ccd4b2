/* Writes a document in a chosen format. */
#ifndef CTG_DRAWING_WRITE_H
#define CTG_DRAWING_WRITE_H

#include "formats/drawing/document.h"

typedef enum { CTG_HTML, CTG_PDF, CTG_PNG, CTG_SVG } ctg_picture_format;

/** Returns false if there is no font, memory runs out, or a write fails. */
bool ctg_write_document(FILE *file, const ctg_document *document, ctg_picture_format format,
                        ctg_error *error);

#endif
