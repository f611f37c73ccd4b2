#include "formats/drawing/document.h"

#include <stdarg.h>

#include "core/array.h"
#include "formats/stream/utf8.h"

enum { MAX_TEXT_BYTES = 1024 };

void *ctg_document_allocate(ctg_document *document, size_t count, size_t size) {
    void *memory = NULL;
    if (CTG_RESERVE(document->owned, document->owned_capacity, document->owned_count + 1, NULL) &&
        (memory = ctg_allocate(count, size, NULL)))
        document->owned[document->owned_count++] = memory;
    document->is_out_of_memory |= !memory;
    return memory;
}

/* Unicode's non-characters are U+FDD0 to U+FDEF, and the last two code points of each plane. */
static bool is_non_character(const unsigned char *at, size_t length) {
    if (length == 3)
        return at[0] == 0xef && ((at[1] == 0xb7 && at[2] >= 0x90 && at[2] <= 0xaf) ||
                                 (at[1] == 0xbf && at[2] >= 0xbe));
    return length == 4 && (at[1] & 0x0f) == 0x0f && at[2] == 0xbf && at[3] >= 0xbe;
}

/* XML forbids control characters, and cairo the non-characters. `text` is valid UTF-8. */
static void replace_unprintable(char *text) {
    static const char replacement[] = "\ufffd";
    char *kept = text;
    for (size_t left = strlen(text), length; left > 0; text += length, left -= length) {
        const unsigned char *at = (unsigned char *)text;
        length = ctg_utf8_length(text, left);
        const char *shown = *at < ' ' || *at == 0x7f       ? " "
                            : is_non_character(at, length) ? replacement
                                                           : NULL;
        size_t shown_length = shown ? strlen(shown) : length;
        memmove(kept, shown ? shown : text, shown_length);
        kept += shown_length;
    }
    *kept = '\0';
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
    replace_unprintable(text);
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

void ctg_add_cell(ctg_document *document, ctg_listing *listing, ctg_report_cell cell) {
    if (CTG_RESERVE(listing->cells, listing->cell_capacity, listing->cell_count + 1, NULL))
        listing->cells[listing->cell_count++] = cell;
    else
        document->is_out_of_memory = true;
}

void ctg_add_span(ctg_document *document, ctg_spans *spans, ctg_lane_span span) {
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
