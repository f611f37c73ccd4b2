/* How a field is spelt in CSV and JSON. */
#ifndef CTG_FORMATS_TABLES_FIELD_H
#define CTG_FORMATS_TABLES_FIELD_H

#include <stdio.h>

#include "core/field.h"

#define CTG_NUMBER_SIZE 40

/** Spells a finite number, whatever the locale, and returns its length. */
size_t ctg_format_number(double value, int decimals, char text[CTG_NUMBER_SIZE]);

/** The number that reading back its spelling would give; NaN unless it is finite. */
double ctg_printed_number(double value, int decimals);

/** Whether CSV puts an apostrophe before this text, lest a spreadsheet run it as a formula. */
bool ctg_needs_apostrophe(const char *text);

/* These write valid UTF-8: a byte that is not is taken as Latin-1. `file` is one thread's alone. */
void ctg_put_csv(FILE *file, const ctg_field *field);
void ctg_put_json(FILE *file, const ctg_field *field);
void ctg_put_csv_row(FILE *file, ctg_fields row);
void ctg_put_json_members(FILE *file, ctg_fields members); /**< Without the braces. */

#endif
