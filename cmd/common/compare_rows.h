/* A comparison's figures as named fields, as they are printed and gated. */
#ifndef CTG_CMD_COMPARE_ROWS_H
#define CTG_CMD_COMPARE_ROWS_H

#include "cmd/common/compare.h"

enum { CLI_MAX_FIELDS = 56 };

/** The fields point into the row and the comparison, so copy neither. */
typedef struct {
    ctg_fields fields;
    ctg_field items[CLI_MAX_FIELDS];
    char note[256];
} cli_row;

/** The figures that make a comparison's rows: its windows or kinds, or else the whole. */
const cli_figures *cli_listed_figures(const cli_compare_settings *settings,
                                      const cli_comparison *comparison, size_t *count);

/** `figures` are the comparison's whole or one of its parts. */
void cli_make_row(cli_row *row, const cli_compare_settings *settings,
                  const cli_comparison *comparison, const cli_figures *figures);

/** Returns the row's field of this name, or NULL. */
const ctg_field *cli_find_field(const cli_row *row, const char *name);

/** How many decimals suit values of the size that were compared. */
int cli_value_decimals(const ctg_agreement *values);

#endif
