#include "cmd/common/jobs.h"

#include <stdlib.h>

#include "formats/run/records.h"

static void note_failure(const cli_file_job *own, const char *record, const ctg_error *error) {
    if (own->files->folder->index)
        own->files->folder->index->note_failure(own->notes, record, error);
}

static bool write_file(ctg_job *job, ctg_error *error) {
    cli_file_job *own = job->host;
    cli_out_files *files = own->files;
    if (!cli_out_files_open(files, job->record->name, error))
        return ctg_report_error(job->observer, files->path, error);
    ctg_writer table = ctg_writer_like((ctg_writer *)job->sink, files->output.file, files->path);
    ctg_job into_file = *job;
    into_file.sink = &table.sink;
    own->file_name = cli_out_files_name(files);
    bool done = ctg_run_job(&into_file, error);
    ctg_writer_clear(&table);
    if (!done)
        ctg_output_abandon(&files->output);
    return done && (cli_out_files_commit(files, error) ||
                    ctg_report_error(job->observer, files->path, error));
}

static bool run_noted_job(ctg_job *job, ctg_error *error) {
    const cli_file_job *own = job->host;
    long start = ftell(own->notes);
    if (write_file(job, error))
        return true;
    fseek(own->notes, start, SEEK_SET);
    note_failure(own, job->record->name, error);
    return false;
}

static cli_outcome read_input(ctg_job fresh, const char *name) {
    ctg_error error;
    ctg_input_outcome outcome =
        ctg_run_input(fresh.host ? run_noted_job : ctg_run_job, fresh, name, &error);
    if (fresh.host && outcome.is_unreadable)
        note_failure(fresh.host, name, &error);
    return (cli_outcome){.had_trouble = outcome.had_trouble, .had_result = outcome.had_result};
}

static cli_outcome run_into_files(ctg_job fresh, cli_out_files *files) {
    char *notes = NULL;
    size_t length = 0;
    cli_outcome result = {0};
    cli_file_job own = {.files = files, .notes = open_memstream(&notes, &length)};
    fresh.host = &own;
    if (own.notes) {
        result.was_done =
            files->folder->settings->resume && cli_out_files_are_done(files, own.notes);
        if (!result.was_done)
            result = read_input(fresh, files->name);
        bool is_whole = !ferror(own.notes);
        if (fclose(own.notes) == 0 && is_whole && notes) {
            notes[length] = '\0'; /* Past it lies what was taken back. */
            result.notes = notes;
            return result;
        }
    }
    free(notes);
    ctg_report_error(fresh.observer, fresh.path, &(ctg_error){.message = "out of memory"});
    return (cli_outcome){.had_trouble = true};
}

cli_outcome cli_run_input(ctg_job fresh, const char *name, const cli_out_dir *folder) {
    if (!folder)
        return read_input(fresh, name);
    cli_out_files files;
    cli_out_files_start(&files, folder, fresh.path, name);
    cli_outcome result = run_into_files(fresh, &files);
    ctg_error error;
    if (!result.was_done && !result.had_trouble &&
        !cli_out_files_stamp(&files, result.notes, &error)) {
        ctg_report_error(fresh.observer, files.path, &error);
        result.had_trouble = true;
    }
    cli_out_files_clear(&files);
    return result;
}
