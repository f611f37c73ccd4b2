/* Writes records as rows, in CSV or in JSON. A write that fails shows in ferror() of the file. */
#ifndef CTG_FORMATS_TABLES_TABLE_H
#define CTG_FORMATS_TABLES_TABLE_H

#include "core/sink.h"
#include "formats/tables/field.h"

/** The version of the JSON layout. */
#define CTG_SCHEMA 1

typedef enum { CTG_CSV, CTG_JSON } ctg_table_format;

/** Start from ctg_writer_on(). Free with ctg_writer_clear(). */
typedef struct {
    ctg_sink sink;
    FILE *file;
    ctg_table_format format;
    const char *tool;      /**< For JSON. */
    ctg_fields parameters; /**< The options that shaped the results, for JSON. */
    bool is_part;          /**< Its text will be joined to another's, which writes the header. */
    char *header;          /**< CSV's header line, once a record has begun. */
} ctg_writer;

/** `name` is what messages call the file. */
ctg_writer ctg_writer_on(FILE *file, const char *name, ctg_table_format format);

/** A writer on another file, with the format, tool and parameters of `pattern`. */
ctg_writer ctg_writer_like(const ctg_writer *pattern, FILE *file, const char *name);

/** The file of a sink that is a writer, or NULL. */
FILE *ctg_sink_file(const ctg_sink *sink);

/** Appends what `part` has written to its file, which can be read back. */
bool ctg_writer_join(ctg_writer *table, const ctg_writer *part, ctg_error *error);

void ctg_writer_clear(ctg_writer *table);

#endif
