#include "formats/drawing/document.h"

#include <stdarg.h>

#include "core/array.h"
#include "formats/drawing/writers.h"
#include "formats/output.h"
#include "formats/utf8.h"

enum { MAX_TEXT_BYTES = 1024 };

void *ctg_document_allocate(ctg_document *document, size_t count, size_t size) {
    void *memory = NULL;
    if (CTG_RESERVE(document->owned, document->owned_capacity, document->owned_count + 1, NULL) &&
        (memory = ctg_allocate(count, size, NULL)))
        document->owned[document->owned_count++] = memory;
    document->is_out_of_memory |= !memory;
    return memory;
}

/* XML forbids control characters, and both it and cairo the non-characters U+FFFE and U+FFFF. */
static void blank_unprintable(char *text) {
    for (unsigned char *at = (unsigned char *)text; *at; at++) {
        if (*at < ' ' || *at == 0x7f)
            *at = ' ';
        else if (at[0] == 0xef && at[1] == 0xbf && at[2] >= 0xbe)
            at[2] = 0xbd;
    }
}

const char *ctg_document_text(ctg_document *document, const char *format, ...) {
    char raw[MAX_TEXT_BYTES];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(raw, sizeof raw, format, arguments);
    va_end(arguments);
    size_t length = strlen(raw), size = 2 * length + 1;
    char *text = ctg_document_allocate(document, size, 1);
    if (!text)
        return "";
    ctg_utf8_copy(text, size, raw, length);
    blank_unprintable(text);
    return text;
}

ctg_block *ctg_add_block(ctg_document *document, ctg_block_kind kind, const char *title) {
    ctg_block *block = ctg_document_allocate(document, 1, sizeof *block);
    if (!block)
        return NULL;
    block->kind = kind;
    block->title = title;
    *(document->last ? &document->last->next : &document->first) = block;
    document->last = block;
    return block;
}

void ctg_add_fact(ctg_document *document, ctg_fact fact) {
    if (CTG_RESERVE(document->facts, document->fact_capacity, document->fact_count + 1, NULL))
        document->facts[document->fact_count++] = fact;
    else
        document->is_out_of_memory = true;
}

void ctg_add_cell(ctg_document *document, ctg_listing *listing, ctg_cell cell) {
    if (CTG_RESERVE(listing->cells, listing->cell_capacity, listing->cell_count + 1, NULL))
        listing->cells[listing->cell_count++] = cell;
    else
        document->is_out_of_memory = true;
}

void ctg_add_span(ctg_document *document, ctg_spans *spans, ctg_span span) {
    if (CTG_RESERVE(spans->items, spans->capacity, spans->count + 1, NULL))
        spans->items[spans->count++] = span;
    else
        document->is_out_of_memory = true;
}

void ctg_document_clear(ctg_document *document) {
    for (ctg_block *block = document->first; block; block = block->next) {
        ctg_timeline_clear(&block->timeline);
        free(block->listing.cells);
    }
    for (size_t i = 0; i < document->owned_count; i++)
        free(document->owned[i]);
    free(document->owned);
    free(document->facts);
    *document = (ctg_document){0};
}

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
