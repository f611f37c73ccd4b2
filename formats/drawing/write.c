#include "formats/drawing/write.h"

#include "formats/drawing/writers.h"
#include "formats/stream/output.h"

bool ctg_write_document(FILE *file, const ctg_document *document, ctg_picture_format format,
                        ctg_error *error) {
    static const ctg_document_writer writers[] = {[CTG_HTML] = ctg_write_html,
                                                  [CTG_PDF] = ctg_write_pdf,
                                                  [CTG_PNG] = ctg_write_png,
                                                  [CTG_SVG] = ctg_write_svg};
    if (document->is_out_of_memory)
        return CTG_NO_MEMORY(error);
    ctg_ruler *ruler = ctg_ruler_new(error);
    bool done = ruler && writers[format](file, document, ruler, error) &&
                ((fflush(file) == 0 && !ferror(file)) || ctg_write_failed(error));
    ctg_ruler_free(ruler);
    return done;
}
