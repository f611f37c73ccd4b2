/* Runs a tool on each record of each input, and writes the results in input order. */
#ifndef CTG_CMD_BATCH_H
#define CTG_CMD_BATCH_H

#include "cmd/common/settings.h"
#include "core/job.h"

/** With --out-dir, a job's `host`; otherwise that is NULL. */
typedef struct {
    struct cli_out_files *files;
    const char *file_name; /**< Of the job's file, within that folder. */
    FILE *notes;           /**< Takes whole lines for the tool's cli_index, if it has one. */
} cli_file_job;

/**
 * A file that sums up the --out-dir, from the jobs' notes. These are kept for --resume, so that the
 * index holds the inputs that are skipped too. A shard writes none.
 */
typedef struct {
    const char *file_name;

    /** Runs on several threads at once. Its note replaces the failed job's. */
    void (*note_failure)(FILE *notes, const char *record, const ctg_error *error);

    /** `notes` are in the order of the inputs, and may be cut up. */
    bool (*write)(FILE *file, char *notes, const void *options, ctg_error *error);
} cli_index;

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
