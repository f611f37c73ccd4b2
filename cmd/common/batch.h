/* Runs a tool on each record of each input, and writes the results in input order. */
#ifndef CTG_CMD_BATCH_H
#define CTG_CMD_BATCH_H

#include "cmd/common/file_job.h"
#include "cmd/common/settings.h"
#include "core/job.h"

/**
 * Returns the exit status. A bad input is reported, and the others are still done. Folders are
 * searched, and the options of cli_cohort_group() are obeyed.
 */
int cli_run_batch(const cli_command *command, cli_settings *settings, ctg_work work,
                  const void *options);

/** The same, and with --out-dir writes the `index`, which may be NULL. */
int cli_run_indexed_batch(const cli_command *command, cli_settings *settings, ctg_work work,
                          const void *options, const cli_index *index);

#endif
