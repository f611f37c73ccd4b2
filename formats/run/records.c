#include "formats/run/records.h"

#include <math.h>
#include <string.h>

#include "core/metadata.h"
#include "formats/input/ranges.h"
#include "formats/input/reader.h"

static bool has_failed(const ctg_sink *sink) {
    return sink->methods->has_failed(sink);
}

/* Rows that were streamed cannot be taken back, so their JSON says that they stop early. */
static void report_failure(ctg_job *job, const ctg_error *error) {
    if (has_failed(job->sink))
        ctg_report_error(job->observer, job->sink->name, error);
    else
        ctg_job_show_error(job, error);
    ctg_record *record = job->whole ? job->whole : job->record;
    ctg_warn(&record->warnings, "incomplete: %s", error->message);
    job->warnings_shown = record->warnings.count;
    ctg_sink_end(job->sink, record, CTG_NO_FIELDS);
}

static bool choose_time(ctg_job *job, ctg_error *error) {
    if (!job->ranges)
        return true;
    ctg_time_range range;
    if (!ctg_range_of(job->ranges, job->record_index, job->record, &range, error))
        return false;
    job->analysis.from_s = range.from_s;
    job->analysis.to_s = range.to_s;
    return true;
}

bool ctg_run_job(ctg_job *job, ctg_error *error) {
    bool done = choose_time(job, error) && job->work(job, error);
    ctg_job_show_warnings(job);
    if (!done)
        report_failure(job, error);
    return done;
}

/* A reader has shown which options it uses once it has given its first record. */
static ctg_read first_record(ctg_reader *reader, const ctg_read_options *reading,
                             ctg_record **record, ctg_error *error) {
    ctg_read next = ctg_reader_next(reader, record, error);
    if (next == CTG_READ_OK)
        ctg_warn_of_options(&(*record)->warnings,
                            ctg_unused_options(reading, ctg_reader_format(reader), *record), "");
    return next;
}

/* An input in memory is called <name>. */
static bool is_named_as_input(const ctg_record *record, const char *name) {
    return strcmp(record->name, name) == 0 ||
           (name[0] == '<' && strncmp(name + 1, record->name, strlen(record->name)) == 0);
}

static ctg_input_outcome run_records(ctg_work run, ctg_reader *reader,
                                     const ctg_read_options *reading, ctg_job fresh,
                                     const char *name, ctg_error *error) {
    ctg_input_outcome result = {0};
    ctg_read next = first_record(reader, reading, &fresh.record, error);
    for (; next == CTG_READ_OK && !has_failed(fresh.sink);
         next = ctg_reader_next(reader, &fresh.record, error)) {
        ctg_job job = fresh;
        fresh.record_index++;
        ctg_keep_name_apart(job.record, job.path, name);
        job.names_record = !is_named_as_input(job.record, name);
        *(run(&job, error) ? &result.had_result : &result.had_trouble) = true;
    }
    result.is_unreadable = next == CTG_READ_FAILED;
    return result;
}

/* A piece of beats does not say where the trace of the pieces before it ended. */
static void resume_trace(ctg_record *piece, double *resume_s) {
    if (piece->kinds & CTG_TRACE)
        return;
    piece->trace.start_s = *resume_s;
    if (piece->beats.count > 0) {
        double last_s = piece->beats.items[piece->beats.count - 1].time_s;
        *resume_s = fmax(*resume_s, ceil(last_s * CTG_TRACE_HZ) / CTG_TRACE_HZ);
    }
}

/* Works through the pieces of one name, from `*piece` on, and leaves it at the next record. */
static ctg_read follow_record(ctg_work run, ctg_reader *reader, ctg_job job, ctg_record **piece) {
    ctg_record whole = {0};
    memcpy(whole.name, (*piece)->name, sizeof whole.name);
    job.whole = &whole;
    double resume_s = 0;
    ctg_error error;
    ctg_read next = CTG_READ_OK;
    while (next == CTG_READ_OK && strcmp((*piece)->name, whole.name) == 0) {
        job.record = *piece;
        resume_trace(job.record, &resume_s);
        bool done = run(&job, &error);
        whole.source = job.record->source;
        whole.method = job.record->method;
        next = done ? ctg_reader_next(reader, piece, &error) : CTG_READ_FAILED;
        if (done && next == CTG_READ_FAILED)
            report_failure(&job, &error);
    }
    job.record = &whole;
    job.is_over = true;
    job.has_failed = next == CTG_READ_FAILED;
    if (!run(&job, &error))
        next = CTG_READ_FAILED;
    ctg_record_clear(&whole);
    return next;
}

static ctg_input_outcome follow_records(ctg_work run, ctg_reader *reader,
                                        const ctg_read_options *reading, ctg_job fresh,
                                        ctg_error *error) {
    ctg_record *piece = NULL;
    ctg_read next = first_record(reader, reading, &piece, error);
    ctg_input_outcome result = {.had_result = next == CTG_READ_OK,
                                .is_unreadable = next == CTG_READ_FAILED};
    while (next == CTG_READ_OK)
        next = follow_record(run, reader, fresh, &piece);
    result.had_trouble = next == CTG_READ_FAILED;
    return result;
}

ctg_input_outcome ctg_run_input(ctg_work run, ctg_job fresh, const char *name, ctg_error *error) {
    unsigned used = 0;
    ctg_read_options reading = fresh.settings->reading;
    reading.used = &used;
    const ctg_metadata *columns = fresh.settings->metadata_columns;
    ctg_metadata metadata = {.keeps_personal = columns && columns->keeps_personal};
    reading.metadata = columns ? &metadata : NULL;
    fresh.metadata = &metadata;
    ctg_input_ranges ranges = {
        .settings = fresh.settings, .analysis = fresh.analysis, .path = fresh.path, .name = name};
    fresh.ranges = fresh.analysis.live ? NULL : &ranges;
    ctg_input_outcome result = {.is_unreadable = true};
    ctg_reader *reader = ctg_ranges_open(&ranges, &reading, error)
                             ? ctg_reader_open_as(ranges.path, name, &reading, error)
                             : NULL;
    if (reader) {
        fresh.input_format = ctg_reader_format(reader);
        if (fresh.analysis.live && fresh.settings->before_following)
            fresh.settings->before_following();
        result = fresh.analysis.live ? follow_records(run, reader, &reading, fresh, error)
                                     : run_records(run, reader, &reading, fresh, name, error);
    }
    if (result.is_unreadable) {
        ctg_report_error(fresh.observer, fresh.path, error);
        result.had_trouble = true;
    }
    ctg_reader_close(reader);
    ctg_ranges_close(&ranges);
    ctg_metadata_clear(&metadata);
    return result;
}

bool ctg_read_records(const ctg_settings *settings, const char *path, ctg_record_visitor visit,
                      void *context) {
    const ctg_read_options as_it_is = {.in_memory = settings->reading.in_memory};
    ctg_error error = {.message = "holds no record"};
    ctg_reader *reader = ctg_reader_open_as(path, NULL, &as_it_is, &error);
    ctg_record *record;
    ctg_read next = CTG_READ_FAILED;
    while (reader && (next = ctg_reader_next(reader, &record, &error)) == CTG_READ_OK &&
           visit(context, record, &error))
        ctg_report_warnings(settings->observer, path, &record->warnings, NULL);
    ctg_reader_close(reader);
    return next == CTG_READ_END || ctg_report_error(settings->observer, path, &error);
}
