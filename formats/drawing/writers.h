/* One writer a format, behind ctg_write_document(). */
#ifndef CTG_DRAWING_WRITERS_H
#define CTG_DRAWING_WRITERS_H

#include "formats/drawing/document.h"

typedef bool (*ctg_document_writer)(FILE *file, const ctg_document *document, ctg_ruler *ruler,
                                    ctg_error *error);

bool ctg_write_html(FILE *file, const ctg_document *document, ctg_ruler *ruler, ctg_error *error);
bool ctg_write_pdf(FILE *file, const ctg_document *document, ctg_ruler *ruler, ctg_error *error);
bool ctg_write_png(FILE *file, const ctg_document *document, ctg_ruler *ruler, ctg_error *error);
bool ctg_write_svg(FILE *file, const ctg_document *document, ctg_ruler *ruler, ctg_error *error);

#endif
