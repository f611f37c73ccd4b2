#include "cmd/common/jobs.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "cmd/common/session.h"
#include "formats/input/reader.h"
#include "formats/stream/names.h"

static void show_warnings(cli_job *job) {
    const ctg_warnings *warnings = &job->record->warnings;
    if (job->whole && job->whole != job->record) {
        for (size_t i = 0; i < warnings->count; i++)
            ctg_warn(&job->whole->warnings, "%s", warnings->messages[i]);
        warnings = &job->whole->warnings;
    }
    cli_warnings(job->messages, job->path, warnings, &job->warnings_shown);
}

bool cli_job_flush(cli_job *job, ctg_error *error) {
    show_warnings(job);
    return fflush(job->table->file) == 0 || ctg_write_failed(error);
}

/* Rows that were streamed cannot be taken back, so their JSON says that they stop early. */
static void report_failure(cli_job *job, const ctg_error *error) {
    bool is_output = ferror(job->table->file);
    cli_error(job->messages, is_output ? job->output_name : job->path, error);
    ctg_record *record = job->whole ? job->whole : job->record;
    ctg_warn(&record->warnings, "incomplete: %s", error->message);
    job->warnings_shown = record->warnings.count;
    ctg_table_end(job->table, record, CTG_NO_FIELDS);
}

static bool run_job(cli_work work, cli_job *job, ctg_error *error) {
    bool done = work(job, error);
    show_warnings(job);
    if (!done)
        report_failure(job, error);
    return done;
}

static bool run_job_into_file(cli_work work, cli_job *job, cli_out_files *files, ctg_error *error) {
    if (!cli_out_files_open(files, job->record->name, error)) {
        cli_error(job->messages, files->path, error);
        return false;
    }
    ctg_table table = {.file = files->output.file,
                       .format = job->table->format,
                       .tool = job->table->tool,
                       .parameters = job->table->parameters};
    cli_job own = *job;
    own.table = &table;
    own.output_name = files->path;
    own.file_name = cli_out_files_name(files);
    bool done = run_job(work, &own, error);
    ctg_table_clear(&table);
    if (!done) {
        ctg_output_abandon(&files->output);
    } else if (!cli_out_files_commit(files, error)) {
        cli_error(job->messages, files->path, error);
        return false;
    }
    return done;
}

static void note_failure(const cli_job *job, const cli_out_files *files, const char *record,
                         const ctg_error *error) {
    if (files && files->folder->index)
        files->folder->index->note_failure(job->notes, record, error);
}

static bool run_noted_job(cli_work work, cli_job *job, cli_out_files *files, ctg_error *error) {
    long start = ftell(job->notes);
    if (run_job_into_file(work, job, files, error))
        return true;
    fseek(job->notes, start, SEEK_SET);
    note_failure(job, files, job->record->name, error);
    return false;
}

/* x/a.csv and y/a.csv may both call their record "a", which must not bring back the collision. */
static void keep_apart(ctg_record *record, const char *path, const char *name) {
    char bare[sizeof record->name];
    ctg_record_name(path, 0, false, bare, sizeof bare);
    if (strcmp(record->name, bare) == 0)
        snprintf(record->name, sizeof record->name, "%s", name);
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

static cli_outcome run_records(cli_work work, ctg_reader *reader, const ctg_read_options *reading,
                               cli_job fresh, const char *name, cli_out_files *files) {
    cli_outcome result = {0};
    ctg_error error;
    ctg_read next = first_record(reader, reading, &fresh.record, &error);
    for (; next == CTG_READ_OK && (files || !ferror(fresh.table->file));
         next = ctg_reader_next(reader, &fresh.record, &error)) {
        cli_job job = fresh;
        keep_apart(job.record, job.path, name);
        bool done = files ? run_noted_job(work, &job, files, &error) : run_job(work, &job, &error);
        *(done ? &result.had_result : &result.had_trouble) = true;
    }
    if (next == CTG_READ_FAILED) {
        cli_error(fresh.messages, fresh.path, &error);
        note_failure(&fresh, files, name, &error);
        result.had_trouble = true;
    }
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
static ctg_read follow_record(cli_work work, ctg_reader *reader, cli_job job, ctg_record **piece) {
    ctg_record whole = {0};
    memcpy(whole.name, (*piece)->name, sizeof whole.name);
    job.whole = &whole;
    double resume_s = 0;
    ctg_error error;
    ctg_read next = CTG_READ_OK;
    while (next == CTG_READ_OK && strcmp((*piece)->name, whole.name) == 0) {
        job.record = *piece;
        resume_trace(job.record, &resume_s);
        bool done = run_job(work, &job, &error);
        whole.source = job.record->source;
        whole.method = job.record->method;
        next = done ? ctg_reader_next(reader, piece, &error) : CTG_READ_FAILED;
        if (done && next == CTG_READ_FAILED)
            report_failure(&job, &error);
    }
    job.record = &whole;
    job.is_over = true;
    job.has_failed = next == CTG_READ_FAILED;
    if (!run_job(work, &job, &error))
        next = CTG_READ_FAILED;
    ctg_record_clear(&whole);
    return next;
}

static cli_outcome follow_records(cli_work work, ctg_reader *reader,
                                  const ctg_read_options *reading, cli_job fresh) {
    ctg_error error;
    ctg_record *piece = NULL;
    cli_end_input_on_signals();
    ctg_read next = first_record(reader, reading, &piece, &error);
    if (next == CTG_READ_FAILED)
        cli_error(fresh.messages, fresh.path, &error);
    bool has_record = next == CTG_READ_OK;
    while (next == CTG_READ_OK)
        next = follow_record(work, reader, fresh, &piece);
    return (cli_outcome){.had_trouble = next == CTG_READ_FAILED, .had_result = has_record};
}

static cli_outcome read_input(cli_work work, cli_job fresh, const char *name,
                              cli_out_files *files) {
    ctg_error error;
    unsigned used = 0;
    ctg_read_options reading = fresh.settings->reading;
    reading.used = &used;
    ctg_reader *reader = ctg_reader_open(fresh.path, name, &reading, &error);
    if (!reader) {
        cli_error(fresh.messages, fresh.path, &error);
        note_failure(&fresh, files, name, &error);
        return (cli_outcome){.had_trouble = true};
    }
    fresh.input_format = ctg_reader_format(reader);
    cli_outcome result = fresh.analysis.live
                             ? follow_records(work, reader, &reading, fresh)
                             : run_records(work, reader, &reading, fresh, name, files);
    ctg_reader_close(reader);
    return result;
}

static cli_outcome run_into_files(cli_work work, cli_job fresh, cli_out_files *files) {
    char *notes = NULL;
    size_t length = 0;
    cli_outcome result = {0};
    if ((fresh.notes = open_memstream(&notes, &length))) {
        result.was_done = fresh.settings->resume && cli_out_files_are_done(files, fresh.notes);
        if (!result.was_done)
            result = read_input(work, fresh, files->name, files);
        bool is_whole = !ferror(fresh.notes);
        if (fclose(fresh.notes) == 0 && is_whole && notes) {
            notes[length] = '\0'; /* Past it lies what was taken back. */
            result.notes = notes;
            return result;
        }
    }
    free(notes);
    cli_error(fresh.messages, fresh.path, &(ctg_error){0, "out of memory"});
    return (cli_outcome){.had_trouble = true};
}

cli_outcome cli_run_input(cli_work work, cli_job fresh, const char *name,
                          const cli_out_dir *folder) {
    if (!folder)
        return read_input(work, fresh, name, NULL);
    cli_out_files files;
    cli_out_files_start(&files, folder, fresh.path, name);
    cli_outcome result = run_into_files(work, fresh, &files);
    ctg_error error;
    if (!result.was_done && !result.had_trouble &&
        !cli_out_files_stamp(&files, result.notes, &error)) {
        cli_error(fresh.messages, files.path, &error);
        result.had_trouble = true;
    }
    cli_out_files_clear(&files);
    return result;
}
