/* A recording or trace as EDF+, with the events of the chosen time. */
#include <math.h>

#include "formats/convert/convert.h"
#include "formats/edf/writer.h"

typedef struct {
    const ctg_job *job;
    const ctg_recording *chosen;
} excerpt;

/* The annotations of an excerpt may be stored after it, so its end reads the rest of the input. */
static ctg_read read_excerpt(void *state, ctg_samples *block, ctg_error *error) {
    const excerpt *part = state;
    ctg_record *record = part->job->record;
    ctg_read result = part->chosen->read(part->chosen->state, block, error);
    if (result != CTG_READ_END)
        return result;
    if (isfinite(part->job->analysis.to_s) && record->kinds & CTG_RECORDING &&
        record->kinds & CTG_EVENTS && !convert_count_samples(&record->recording, NULL, error))
        return CTG_READ_FAILED;
    convert_crop_events(part->job);
    return CTG_READ_END;
}

void convert_crop_events(const ctg_job *job) {
    /* An annotation may precede the recording, and only --from leaves that out. */
    double from_s = job->analysis.from_s > 0 ? job->analysis.from_s : -INFINITY;
    ctg_events_crop(&job->record->events, from_s, job->analysis.to_s);
}

bool convert_to_edf(const ctg_job *job, const ctg_recording *recording, bool is_trace,
                    ctg_error *error) {
    const convert_settings *settings = job->options;
    ctg_edf_content content = {.events = &job->record->events,
                               .is_trace = is_trace,
                               .with_patient_name = settings->patient_name};
    excerpt part = {job, recording};
    ctg_recording whole;
    if (recording) {
        whole = *recording;
        whole.read = read_excerpt;
        whole.state = &part;
        content.recording = &whole;
    }
    return ctg_write_edf(ctg_sink_file(job->sink), job->record, content, error);
}
