/* The steps of cli_study_run(). */
#ifndef CTG_CMD_COMPARE_STEPS_H
#define CTG_CMD_COMPARE_STEPS_H

#include "cmd/common/compare.h"

/** Lists the pairs. Files given as operands are loaded; those of a folder or manifest are not. */
bool cli_plan_study(cli_study *study, ctg_error *error);

/** Loads what is not loaded, and gives the comparison its figures or its failure. */
void cli_compare_pair(cli_comparison *pair, const cli_compare_settings *settings, int threads);

/** Each returns NULL if memory runs out. A part's `kind` may be NULL, and is copied. */
cli_comparison *cli_add_comparison(cli_study *study, const char *name, ctg_error *error);
cli_figures *cli_add_part(cli_comparison *comparison, const char *kind, ctg_error *error);

/** Returns the part of this kind, or NULL. */
const cli_figures *cli_find_part(const cli_comparison *comparison, const char *kind);
void cli_sort_parts(cli_comparison *comparison);

#endif
