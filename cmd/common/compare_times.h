/* The pairs of a comparison in time. They are on a grid, unless they are a table's uneven rows. */
#ifndef CTG_CMD_COMPARE_TIMES_H
#define CTG_CMD_COMPARE_TIMES_H

#include "cmd/common/compare.h"

/** Fills the pairs from two sides that are columns of one table, row by row. */
bool cli_pair_rows(cli_comparison *pair, ctg_error *error);

/** As ctg_pairs_between(). */
ctg_pairs cli_pairs_between(const cli_comparison *pair, double from_s, double to_s);

/** As ctg_pairs_to_epochs(). Of uneven rows, an epoch that has none is left out. */
bool cli_pairs_to_epochs(cli_comparison *pair, double epoch_s, ctg_error *error);

void cli_pairs_clear(cli_comparison *pair);

#endif
