/* The content of an MIT annotation file, in ticks of a clock that it need not state. */
#ifndef CTG_FORMATS_WFDB_ANNOTATION_LIST_H
#define CTG_FORMATS_WFDB_ANNOTATION_LIST_H

#include "formats/stream/stream.h"
#include "formats/wfdb/codes.h"

typedef struct {
    int64_t tick;
    char *text;     /**< UTF-8; NULL if there is none. */
    uint32_t order; /**< In the file. */
    uint8_t code, subtype, channel;
} wfdb_annotation;

/** All zeros is empty. */
typedef struct {
    wfdb_annotation *items;
    size_t count, capacity;
    double clock_hz;                      /**< 0 if the file does not state it. */
    char symbols[WFDB_LAST_TYPE + 1][16]; /**< By code, as standard or as the file defines. */
} wfdb_annotation_list;

/** Whether these can be the first bytes of such a file, or with `is_all` the whole of one. */
bool wfdb_annotations_plausible(ctg_bytes head, bool is_all);

/**
 * Reads the annotations, less the notes that describe the file itself, and orders them by time.
 * Clear the list whether or not this fails.
 */
bool wfdb_annotations_read(ctg_stream *stream, wfdb_annotation_list *list, ctg_warnings *warnings,
                           ctg_error *error);

void wfdb_annotations_clear(wfdb_annotation_list *list);

#endif
