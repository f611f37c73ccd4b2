/* What a report holds, whatever it is written as: blocks from top to bottom, and facts beside them.
 * Strings and values are borrowed, from the document itself or from whoever fills it. */
#ifndef CTG_DRAWING_DOCUMENT_H
#define CTG_DRAWING_DOCUMENT_H

#include "formats/drawing/plot.h"
#include "formats/drawing/timeline.h"

typedef enum { CTG_PLAIN, CTG_GOOD, CTG_CAUTION, CTG_BAD } ctg_tone;

typedef enum {
    CTG_FACT_HEADING, /**< A label, with the tool that owns the numbers as its value. */
    CTG_FACT_VALUE,
    CTG_FACT_VERDICT, /**< A value that stands out, in its tone. */
    CTG_FACT_REMARK,  /**< A value alone, as running text. */
} ctg_fact_kind;

typedef struct {
    ctg_fact_kind kind;
    const char *label, *value, *unit;
    const char *column; /**< The value's name in its tool's output, if it has one. */
    ctg_tone tone;
} ctg_fact;

typedef struct {
    const char *text;
    const char *link; /**< A file's path from this one's folder, or NULL. */
    ctg_tone tone;
    bool is_bold;
} ctg_report_cell;

typedef struct {
    const char *title;
    const char *name; /**< In its tool's output, or NULL. */
    bool is_text;
} ctg_listing_column;

enum { CTG_MAX_LISTING_COLUMNS = 12, CTG_MAX_PLOTS = 2 };

typedef struct {
    ctg_listing_column columns[CTG_MAX_LISTING_COLUMNS];
    size_t column_count;
    ctg_report_cell *cells; /**< Row by row. */
    size_t cell_count, cell_capacity;
} ctg_listing;

typedef enum { CTG_BLOCK_TIMELINE, CTG_BLOCK_PLOTS, CTG_BLOCK_LISTING } ctg_block_kind;

/** The member that `kind` names is in use. */
typedef struct ctg_block {
    ctg_block_kind kind;
    const char *title, *caption;
    ctg_timeline timeline;
    ctg_plot plots[CTG_MAX_PLOTS]; /**< Side by side. */
    size_t plot_count;
    ctg_listing listing;
    struct ctg_block *next;
} ctg_block;

/** All zeros is empty. If memory runs out, additions are dropped and writing it fails. */
typedef struct {
    const char *title, *subtitle, *footer;
    const char *index_link; /**< The page that lists this one, or NULL. */
    ctg_block *first, *last;
    ctg_fact *facts;
    size_t fact_count, fact_capacity;

    void **owned;
    size_t owned_count, owned_capacity;
    bool is_out_of_memory;
} ctg_document;

/** Zeroed memory that lasts as long as the document, or NULL. */
void *ctg_document_allocate(ctg_document *document, size_t count, size_t size);

/** Text that lasts as long, and is fit to draw: valid UTF-8 without control characters. */
const char *ctg_document_text(ctg_document *document, const char *format, ...) CTG_PRINTF(2, 3);

/** Returns NULL if memory runs out. */
ctg_block *ctg_add_block(ctg_document *document, ctg_block_kind kind, const char *title);

void ctg_add_fact(ctg_document *document, ctg_fact fact);
void ctg_add_cell(ctg_document *document, ctg_listing *listing, ctg_report_cell cell);
void ctg_add_span(ctg_document *document, ctg_spans *spans, ctg_lane_span span);

void ctg_document_clear(ctg_document *document);

#endif
