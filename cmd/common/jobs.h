/* The batch runner's work on one input: a job for each of its records. */
#ifndef CTG_CMD_JOBS_H
#define CTG_CMD_JOBS_H

#include "cmd/common/out_dir.h"
#include "core/job.h"

typedef struct {
    bool had_trouble, had_result;
    bool was_done; /**< --resume skipped it. */
    char *notes;   /**< Its lines for the index, which the caller frees; may be NULL. */
} cli_outcome;

/**
 * `fresh` is each job but for its record. With `folder`, which may be NULL, each record goes to a
 * file there, and `fresh.sink`, a ctg_writer, is only the pattern of their tables.
 */
cli_outcome cli_run_input(ctg_job fresh, const char *name, const cli_out_dir *folder);

#endif
