/* Runs a tool on each record of each input, and writes the results in input order. */
#ifndef CTG_CMD_BATCH_H
#define CTG_CMD_BATCH_H

#include "cmd/common/settings.h"

/** One record to work on. Several jobs may run at once. */
typedef struct {
    const cli_settings *settings;
    const void *options;   /**< The tool's own, as given to cli_run_batch(). */
    ctg_analysis analysis; /**< The settings', with this job's share of the threads. */
    ctg_record *record;
    ctg_table *table;

    /* With --live, a table's record may come in pieces. The work is called for each, and then once
     * more, even after a failure, with `is_over` and a record that has only a name and warnings. */
    void *state; /**< The tool's, kept from call to call: NULL at first, and freed by the last. */
    bool is_over;
    bool has_failed;   /**< With `is_over`: the record is already ended, so write nothing. */
    ctg_record *whole; /**< Gathers the pieces' warnings; NULL without --live. */

    /* With --out-dir; else NULL. */
    const char *file_name; /**< Of the table's file, within that folder. */
    FILE *notes;           /**< Takes whole lines for the tool's cli_index, if it has one. */

    const char *path, *input_format, *output_name;
    const cli_messages *messages;
    size_t warnings_shown;
} cli_job;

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

/** Analyses the job's record and writes it to the job's table. */
typedef bool (*cli_work)(cli_job *job, ctg_error *error);

/**
 * Returns the exit status. A bad input is reported, and the others are still done. Folders are
 * searched, and the options of cli_cohort_group() are obeyed.
 */
int cli_run_batch(const cli_command *command, cli_settings *settings, cli_work work,
                  const void *options);

/** The same, and with --out-dir writes the `index`, which may be NULL. */
int cli_run_indexed_batch(const cli_command *command, cli_settings *settings, cli_work work,
                          const void *options, const cli_index *index);

/** For live work: sends out the rows written so far, and any new warnings. */
bool cli_job_flush(cli_job *job, ctg_error *error);

#endif
