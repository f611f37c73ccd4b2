/* Fills a ctg_table, which ctg/table.h reads. */
#ifndef CTG_FORMATS_TABLES_MEMORY_TABLE_H
#define CTG_FORMATS_TABLES_MEMORY_TABLE_H

#include "core/field.h"
#include "ctg/table.h"

enum { CTG_TABLE_PARTS = CTG_PART_GATES + 1 };

/** An empty table with no columns. A result has parts, which are such tables too. */
ctg_table *ctg_table_new(bool is_result, ctg_error *error);

ctg_table *ctg_table_edit_part(ctg_table *table, ctg_table_part part);

/** Gives a table without columns these. Fails if it has others. */
bool ctg_table_declare(ctg_table *table, ctg_fields columns, ctg_error *error);

/** Appends a row, whose fields are the table's columns or, if it has none, become them. */
bool ctg_table_add_row(ctg_table *table, ctg_fields row, ctg_error *error);

/** Appends the rows of `other`. Fails if both have columns and these differ. */
bool ctg_table_append(ctg_table *table, const ctg_table *other, ctg_error *error);

/** Drops the rows, and keeps the columns. */
void ctg_table_empty(ctg_table *table);

#endif
