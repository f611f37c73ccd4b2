/* A comparison's figures as named fields, as they are printed and gated. */
#ifndef CTG_FORMATS_STUDY_ROWS_H
#define CTG_FORMATS_STUDY_ROWS_H

#include "formats/study/comparison.h"

enum { CTG_MAX_COMPARISON_FIELDS = 56 };

/** The fields point into the row and the comparison, so copy neither. */
typedef struct {
    ctg_fields fields;
    ctg_field items[CTG_MAX_COMPARISON_FIELDS];
    char note[256];
} ctg_comparison_row;

/** The figures that make a comparison's rows: its windows or kinds, or else the whole. */
const ctg_figures *ctg_listed_figures(const ctg_compare_settings *settings,
                                      const ctg_comparison *comparison, size_t *count);

/** `figures` are the comparison's whole or one of its parts. */
void ctg_make_comparison_row(ctg_comparison_row *row, const ctg_compare_settings *settings,
                             const ctg_comparison *comparison, const ctg_figures *figures);

/** Returns the row's field of this name, or NULL. */
const ctg_field *ctg_find_field(const ctg_comparison_row *row, const char *name);

/** How many decimals suit values of the size that were compared. */
int ctg_value_decimals(const ctg_agreement *values);

#endif
