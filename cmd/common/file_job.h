/* What a tool sees of --out-dir. */
#ifndef CTG_CMD_FILE_JOB_H
#define CTG_CMD_FILE_JOB_H

#include <stdio.h>

#include "ctg/error.h"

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

#endif
