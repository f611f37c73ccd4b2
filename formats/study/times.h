/* The pairs of a comparison in time. They are on a grid, unless they are a table's uneven rows. */
#ifndef CTG_FORMATS_STUDY_TIMES_H
#define CTG_FORMATS_STUDY_TIMES_H

#include "formats/study/comparison.h"

/** Fills the pairs from two sides that are columns of one table, row by row. */
bool ctg_pair_rows(ctg_comparison *pair, ctg_error *error);

/** As ctg_pairs_between(). */
ctg_pairs ctg_comparison_pairs_between(const ctg_comparison *pair, double from_s, double to_s);

/** As ctg_pairs_to_epochs(). Of uneven rows, an epoch that has none is left out. */
bool ctg_comparison_to_epochs(ctg_comparison *pair, double epoch_s, ctg_error *error);

void ctg_comparison_clear_pairs(ctg_comparison *pair);

#endif
