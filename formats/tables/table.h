/* Writes records as rows, in CSV or in JSON. A write that fails shows in ferror() of the file. */
#ifndef CTG_FORMATS_TABLES_TABLE_H
#define CTG_FORMATS_TABLES_TABLE_H

#include "ctg/record.h"
#include "formats/tables/field.h"

/** The version of the JSON layout. */
#define CTG_SCHEMA 1

typedef enum { CTG_CSV, CTG_JSON } ctg_table_format;

/** Start with the first four members set and the rest zero. Free with ctg_table_clear(). */
typedef struct {
    FILE *file;
    ctg_table_format format;
    const char *tool;
    ctg_fields parameters; /**< The options that shaped the results, for JSON. */

    bool is_part; /**< Its text will be joined to another table, which writes the header. */
    char *header; /**< CSV's header line, once a record has begun. */
    bool in_record, has_rows;
} ctg_table;

/**
 * Starts a record whose rows have the names of `columns`. Fails if earlier records in a CSV table
 * had others.
 */
bool ctg_table_begin(ctg_table *table, const ctg_record *record, ctg_fields columns,
                     ctg_error *error);

/** Writes one row. Fails if writing does. */
bool ctg_table_row(ctg_table *table, ctg_fields row, ctg_error *error);

/** Ends the record, if one has begun. JSON takes its warnings and `summary`; CSV has neither. */
void ctg_table_end(ctg_table *table, const ctg_record *record, ctg_fields summary);

/** A whole record of one row, which is also its summary. */
bool ctg_table_single(ctg_table *table, const ctg_record *record, ctg_fields row, ctg_error *error);

/** Appends what `part` has written to its file, which can be read back. */
bool ctg_table_join(ctg_table *table, const ctg_table *part, ctg_error *error);

void ctg_table_clear(ctg_table *table);

#endif
