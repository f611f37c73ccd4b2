/* The work on one input: a job for each of its records. */
#ifndef CTG_FORMATS_RUN_RECORDS_H
#define CTG_FORMATS_RUN_RECORDS_H

#include "core/job.h"

typedef struct {
    bool had_trouble, had_result;
    bool is_unreadable; /**< Opening it, or finding its next record, failed. */
} ctg_input_outcome;

/** Does the job's work, and reports its warnings and any failure. */
bool ctg_run_job(ctg_job *job, ctg_error *error);

/**
 * Gives each record's job to `run`, which is ctg_run_job() or calls it. `fresh` is each job but for
 * its record. Everything is reported to its observer; if the input is unreadable, `error` says why.
 */
ctg_input_outcome ctg_run_input(ctg_work run, ctg_job fresh, const char *name, ctg_error *error);

/** For the `read_records` of a ctg_settings. */
bool ctg_read_records(const ctg_settings *settings, const char *path, ctg_record_visitor visit,
                      void *context);

#endif
