#include "core/job.h"

void ctg_job_show_warnings(ctg_job *job) {
    const ctg_warnings *warnings = &job->record->warnings;
    if (job->whole && job->whole != job->record) {
        for (size_t i = 0; i < warnings->count; i++)
            ctg_warn(&job->whole->warnings, "%s", warnings->messages[i]);
        warnings = &job->whole->warnings;
    }
    ctg_report_warnings(job->observer, job->path, warnings, &job->warnings_shown);
}

bool ctg_job_flush(ctg_job *job, ctg_error *error) {
    ctg_job_show_warnings(job);
    return job->sink->methods->flush(job->sink, error);
}
