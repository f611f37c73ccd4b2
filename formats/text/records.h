/* Decides what kind of data a sheet holds, and gives its records in turn. */
#ifndef CTG_FORMATS_TEXT_RECORDS_H
#define CTG_FORMATS_TEXT_RECORDS_H

#include "formats/stream/text_set.h"
#include "formats/text/lists.h"
#include "formats/text/sampled.h"

/** Start with all zeros, and fill in the sheet. */
typedef struct {
    ctg_sheet sheet;
    unsigned kind; /**< 0 before the first record. */
    ctg_progress progress;
    ctg_sampled *sampled;
    ctg_text_set names; /**< Of the records so far. */
} ctg_records;

/** The first call gives a record even if there are no rows. */
ctg_read ctg_records_next(ctg_records *records, ctg_record *record, ctg_error *error);

/** Frees what was read, after which the sheet may take other columns. */
void ctg_records_clear(ctg_records *records);

#endif
