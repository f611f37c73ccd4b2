/* --index: a row for each record. Samples are read only where the header does not count them. */
#include <math.h>

#include "core/array.h"
#include "formats/convert/convert.h"
#include "formats/tables/trace_channels.h"

enum { DURATION_DECIMALS = 3 };

static bool measure_recording(const ctg_recording *recording, double *duration_s,
                              ctg_error *error) {
    bool is_told = true;
    for (size_t c = 0; c < recording->channel_count; c++)
        is_told &= recording->channels[c].samples >= 0;
    size_t *counts = ctg_allocate(recording->channel_count, sizeof *counts, error);
    bool done = counts && (is_told || convert_count_samples(recording, counts, error));
    for (size_t c = 0; done && c < recording->channel_count; c++) {
        const ctg_channel *channel = &recording->channels[c];
        double samples = is_told ? (double)channel->samples : (double)counts[c];
        *duration_s = fmax(*duration_s, samples / channel->rate_hz);
    }
    free(counts);
    return done;
}

static double last_time_s(const ctg_record *record) {
    double last_s = record->beats.count ? record->beats.items[record->beats.count - 1].time_s : NAN;
    for (size_t i = 0; i < record->events.count; i++)
        last_s = fmax(last_s, record->events.items[i].end_s);
    return last_s;
}

static char *join_labels(const ctg_recording *recording, ctg_error *error) {
    char *text =
        ctg_allocate(recording->channel_count + 1, sizeof recording->channels->label, error);
    char *end = text;
    for (size_t c = 0; text && c < recording->channel_count; c++)
        end = stpcpy(stpcpy(end, c ? "|" : ""), recording->channels[c].label);
    return text;
}

static bool write_row(const ctg_job *job, double duration_s, const char *signals,
                      ctg_error *error) {
    const convert_settings *settings = job->options;
    const ctg_record *record = job->record;
    const ctg_field row[] = {
        ctg_text("record", record->name),
        ctg_text("path", job->path),
        ctg_text("format", job->input_format),
        ctg_text("patient_id", record->patient_id),
        ctg_text("start_time", record->start_time),
        ctg_number("duration_s", duration_s, DURATION_DECIMALS),
        ctg_text("signals", signals),
        ctg_text("patient_name", record->patient_name),
    };
    ctg_fields shown = {row, CTG_COUNT(row) - (settings->patient_name ? 0 : 1)};
    return ctg_sink_single(job->sink, record, shown, error);
}

bool convert_index(ctg_job *job, ctg_error *error) {
    ctg_record *record = job->record;
    if (!record->kinds)
        return CTG_FAIL(error, "holds no data");
    if (!(record->kinds & (CTG_RECORDING | CTG_TRACE)))
        return write_row(job, last_time_s(record), record->kinds & CTG_BEATS ? "beats" : "events",
                         error);
    ctg_trace_channels view;
    const ctg_recording *recording = &record->recording;
    if (!(record->kinds & CTG_RECORDING)) {
        ctg_trace_as_channels(&view, &record->trace);
        recording = &view.recording;
    }
    double duration_s = NAN;
    char *signals = join_labels(recording, error);
    bool done = signals && measure_recording(recording, &duration_s, error) &&
                write_row(job, duration_s, signals, error);
    free(signals);
    return done;
}
