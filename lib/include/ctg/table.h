/* A result in memory: columns that each have a name and a type. */
#ifndef CTG_TABLE_H
#define CTG_TABLE_H

#include "ctg/error.h"

typedef struct ctg_table ctg_table;

typedef enum {
    CTG_COLUMN_NUMBER,
    CTG_COLUMN_INTEGER, /**< Whole numbers, such as counts. */
    CTG_COLUMN_BOOLEAN, /**< 0 or 1. */
    CTG_COLUMN_TEXT
} ctg_column_type;

/** What comes with a result. Each part is a table too, with the columns that are named here. */
typedef enum {
    CTG_PART_PARAMETERS, /**< One row, with a column for each option that shaped the result. */
    CTG_PART_WARNINGS,   /**< place, message. The place is an input's name, or missing. */
    CTG_PART_ERRORS,     /**< place, message, line, code: what failed while the rest was done. */
    CTG_PART_GATES       /**< record, gate, passed, message: a comparison's verdicts. */
} ctg_table_part;

CTG_API size_t ctg_table_rows(const ctg_table *table);
CTG_API size_t ctg_table_columns(const ctg_table *table);

/** The index of the column with this name, or -1. */
CTG_API int ctg_table_find(const ctg_table *table, const char *name);

/* In these, `column` and `row` count from 0. A pointer that they return is the table's own, and is
 * NULL if there is no such column or row, as after ctg_table_find() has returned -1. */

CTG_API const char *ctg_table_name(const ctg_table *table, size_t column);

/** CTG_COLUMN_TEXT if there is no such column. */
CTG_API ctg_column_type ctg_table_type(const ctg_table *table, size_t column);

/**
 * A column's values, one a row, rounded as the tools print them. A missing one is NaN. Returns NULL
 * for a column of text, and may do so if there are no rows.
 */
CTG_API const double *ctg_table_numbers(const ctg_table *table, size_t column);

/** A cell of a column of text, or NULL if it is missing or the column holds numbers. */
CTG_API const char *ctg_table_text(const ctg_table *table, size_t column, size_t row);

/** Returns a part, which may have no rows. Returns NULL if `table` is not a result. */
CTG_API const ctg_table *ctg_table_get_part(const ctg_table *table, ctg_table_part part);

/** `table` may be NULL. */
CTG_API void ctg_table_free(ctg_table *table);

#endif
