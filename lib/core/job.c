#include "core/job.h"

#include <stdio.h>

/* Passes on a job's warnings with the name of its record. */
typedef struct {
    ctg_observer observer;
    const ctg_job *job;
} record_observer;

#define OF_RECORD "record '%s': %s"

static void warn_of_record(ctg_observer *observer, const char *place, const char *message) {
    const ctg_job *job = ((record_observer *)observer)->job;
    char named[2048];
    snprintf(named, sizeof named, OF_RECORD, job->record->name, message);
    job->observer->warn(job->observer, place, named);
}

void ctg_job_show_error(const ctg_job *job, const ctg_error *error) {
    ctg_error named = *error;
    if (job->names_record) {
        ctg_error_set(&named, error->line, OF_RECORD, job->record->name, error->message);
        named.code = error->code;
    }
    ctg_report_error(job->observer, job->path, &named);
}

void ctg_job_show_warnings(ctg_job *job) {
    const ctg_warnings *warnings = &job->record->warnings;
    if (job->whole && job->whole != job->record) {
        for (size_t i = 0; i < warnings->count; i++)
            ctg_warn(&job->whole->warnings, "%s", warnings->messages[i]);
        warnings = &job->whole->warnings;
    }
    record_observer naming = {{.warn = warn_of_record}, job};
    ctg_report_warnings(job->names_record ? &naming.observer : job->observer, job->path, warnings,
                        &job->warnings_shown);
}

bool ctg_job_flush(ctg_job *job, ctg_error *error) {
    ctg_job_show_warnings(job);
    return job->sink->methods->flush(job->sink, error);
}
