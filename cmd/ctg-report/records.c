/* A report of each record. */
#include "cmd/common/batch.h"
#include "cmd/ctg-report/destination.h"
#include "cmd/ctg-report/index.h"
#include "cmd/ctg-report/wording.h"
#include "core/array.h"
#include "formats/input/reader.h"

/* The events of --events, record by record. */
typedef struct {
    char name[sizeof((ctg_record *)NULL)->name];
    ctg_events events;
} named_events;

typedef struct {
    const report_settings *settings;
    named_events *given;
    size_t given_count, given_capacity;
    size_t *records_begun; /* Counted only without --out-dir, and so by one thread. */
} record_run;

static bool read_given_events(record_run *run, ctg_error *error) {
    static const ctg_read_options plain = {0};
    ctg_reader *reader = ctg_reader_open_as(run->settings->events_path, NULL, &plain, error);
    ctg_record *record;
    ctg_read next = CTG_READ_FAILED;
    while (reader && (next = ctg_reader_next(reader, &record, error)) == CTG_READ_OK) {
        if (record->kinds != CTG_EVENTS)
            ctg_error_set(error, 0, "--events takes a table of events, as ctg-events prints");
        if (record->kinds != CTG_EVENTS ||
            !CTG_RESERVE(run->given, run->given_capacity, run->given_count + 1, error)) {
            next = CTG_READ_FAILED;
            break;
        }
        ctg_report_warnings(run->settings->shared.run->observer, run->settings->events_path,
                            &record->warnings, NULL);
        named_events *kept = &run->given[run->given_count++];
        memcpy(kept->name, record->name, sizeof kept->name);
        kept->events = record->events;
        record->events = (ctg_events){0};
        ctg_events_sort(&kept->events);
    }
    ctg_reader_close(reader);
    return next == CTG_READ_END;
}

/* One record's events go with one record, whatever the two are called. */
static const ctg_events *given_for(const record_run *run, ctg_record *record) {
    for (size_t i = 0; i < run->given_count; i++)
        if (strcmp(run->given[i].name, record->name) == 0 ||
            (run->given_count == 1 && !run->settings->shared.run->out_dir))
            return &run->given[i].events;
    if (run->given_count > 0)
        ctg_warn(&record->warnings, "--events holds no record called %s", record->name);
    return NULL;
}

static bool write_record(const ctg_job *job, const report_findings *findings, ctg_error *error) {
    const ctg_record *record = findings->record;
    const cli_file_job *own = job->host;
    ctg_document document = {0};
    report_name(&document, findings->settings, record, findings->start_s, findings->end_s);
    report_add_strip(&document, findings);
    report_add_signal(&document, findings);
    if (findings->has_beats)
        report_add_beats(&document, findings);
    report_add_summary(&document, findings);
    report_close(&document, findings->settings, record, &record->warnings);
    bool done = report_write(ctg_sink_file(job->sink), &document, own ? own->file_name : NULL,
                             findings->settings, error);
    ctg_document_clear(&document);
    return done;
}

static bool draw(ctg_job *job, ctg_error *error) {
    const record_run *run = job->options;
    const cli_file_job *own = job->host;
    if (!own && (*run->records_begun)++ > 0)
        return CTG_FAIL(error, "a report holds one record, so '%s' is left out; use --out-dir",
                        job->record->name);
    report_findings findings;
    bool done = report_find(&findings, job->record, given_for(run, job->record), run->settings,
                            &job->analysis, error) &&
                write_record(job, &findings, error) &&
                (!own || report_note_drawn(own->notes, &findings, own->file_name, error));
    report_findings_clear(&findings);
    return done;
}

static bool write_index(FILE *file, char *notes, const void *options, ctg_error *error) {
    const record_run *run = options;
    return report_write_index(file, notes, run->settings, error);
}

int report_records(const cli_command *command, report_settings *settings) {
    static const cli_index index = {REPORT_INDEX, report_note_failure, write_index};
    cli_settings *shared = &settings->shared;
    if (shared->run->is_cohort && !shared->run->out_dir)
        return cli_usage_error(
            &shared->messages,
            &(ctg_error){.message = "a report holds one record; use --out-dir for a file each"});
    size_t records_begun = 0;
    record_run run = {.settings = settings, .records_begun = &records_begun};
    ctg_error error;
    int status = !settings->events_path || read_given_events(&run, &error)
                     ? cli_run_indexed_batch(command, shared, draw, &run, &index)
                     : cli_error(&shared->messages, settings->events_path, &error);
    for (size_t i = 0; i < run.given_count; i++)
        ctg_events_clear(&run.given[i].events);
    free(run.given);
    return status;
}
