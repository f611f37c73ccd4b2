#include "cmd/common/batch.h"

#include "cmd/common/jobs.h"
#include "cmd/common/progress.h"
#include "cmd/common/session.h"
#include "cmd/common/spool.h"
#include "core/array.h"
#include "core/ordered.h"
#include "formats/run/metadata_columns.h"

enum { MAX_SHARDS = 1000000 };

/* What one input produced, while it waits for its turn. */
typedef struct {
    cli_outcome result;
    ctg_writer table; /* Without a file under --out-dir. */
    char *messages;
    size_t messages_length;
    bool lacked_memory;
} waiting_part;

typedef struct {
    cli_settings *settings;
    ctg_work work;
    const void *options;
    const cli_index *index;
    ctg_inputs inputs;
    size_t first, count; /* The inputs of this shard. */
    size_t thread_count;
    cli_session session;
    const cli_out_dir *folder; /* NULL without --out-dir. */

    /* Changed only in the order of the inputs, by one thread at a time. */
    cli_progress progress;
    bool had_trouble, had_result;
    size_t skipped;
    char *notes; /* For the index. */
    size_t notes_length, notes_capacity;
    bool lacks_notes;
} batch_run;

static cli_outcome run_input(const batch_run *batch, size_t index, ctg_writer *table,
                             cli_messages *messages) {
    const cli_settings *settings = batch->settings;
    ctg_job fresh = {.work = batch->work,
                     .settings = settings->run,
                     .options = batch->options,
                     .analysis = settings->run->analysis,
                     .sink = &table->sink,
                     .path = batch->inputs.paths[batch->first + index],
                     .observer = &messages->observer};
    fresh.analysis.threads = settings->run->jobs / (int)batch->thread_count;
    return cli_run_input(fresh, batch->inputs.names[batch->first + index], batch->folder);
}

static bool add_notes(batch_run *batch, const char *notes) {
    size_t size = strlen(notes) + 1;
    if (!CTG_RESERVE(batch->notes, batch->notes_capacity, batch->notes_length + size, NULL))
        return false;
    memcpy(batch->notes + batch->notes_length, notes, size);
    batch->notes_length += size - 1;
    return true;
}

static void add_outcome(batch_run *batch, cli_outcome result) {
    batch->lacks_notes |= !result.notes || !add_notes(batch, result.notes);
    free(result.notes);
    batch->had_trouble |= result.had_trouble;
    batch->had_result |= result.had_result;
    batch->skipped += result.was_done;
}

static void make_part(void *context, size_t index, void *slot) {
    const batch_run *batch = context;
    waiting_part *part = slot;
    const ctg_writer *whole = &batch->session.table;
    part->table = ctg_writer_like(whole, batch->folder ? NULL : cli_spool_open(), whole->sink.name);
    part->table.is_part = true;
    cli_messages messages = batch->settings->messages;
    messages.file = open_memstream(&part->messages, &part->messages_length);
    part->lacked_memory = !messages.file || (!batch->folder && !part->table.file);
    if (!part->lacked_memory)
        part->result = run_input(batch, index, &part->table, &messages);
    if (messages.file)
        fclose(messages.file);
}

static bool join_part(batch_run *batch, const waiting_part *part, ctg_error *error) {
    ctg_writer *table = &batch->session.table;
    if (part->lacked_memory)
        return CTG_NO_MEMORY(error);
    if (!part->table.file || ferror(table->file))
        return true;
    if (!batch->progress.shares_terminal)
        return ctg_writer_join(table, &part->table, error);
    cli_progress_erase(&batch->progress);
    return ctg_writer_join(table, &part->table, error) &&
           (fflush(table->file) == 0 || ctg_write_failed(error));
}

static bool deliver_part(void *context, size_t index, void *slot) {
    batch_run *batch = context;
    waiting_part *part = slot;
    const cli_settings *settings = batch->settings;
    FILE *output = batch->session.table.file;
    if (part->messages && part->messages_length > 0) {
        cli_progress_erase(&batch->progress);
        fputs(part->messages, settings->messages.file);
    }
    ctg_error error;
    if (!join_part(batch, part, &error)) {
        const char *path = batch->inputs.paths[batch->first + index];
        cli_progress_erase(&batch->progress);
        cli_error(&settings->messages, ferror(output) ? cli_output_name(settings) : path, &error);
        part->result.had_trouble = true;
        part->result.had_result = false;
    }
    add_outcome(batch, part->result);
    if (part->table.file)
        fclose(part->table.file);
    ctg_writer_clear(&part->table);
    free(part->messages);
    cli_progress_show(&batch->progress, index + 1);
    return !ferror(output);
}

static void run_inputs(batch_run *batch) {
    cli_messages *messages = &batch->settings->messages;
    ctg_writer *table = &batch->session.table;
    batch->thread_count = ctg_min_size((size_t)batch->settings->run->jobs, batch->count);
    batch->progress =
        cli_progress_start(messages, batch->folder ? NULL : table->file, batch->count);
    /* Under a progress bar even one thread holds its output back, to write it between drawings. */
    if (batch->thread_count <= 1 && !batch->progress.is_on) {
        for (size_t i = 0; i < batch->count && !ferror(table->file); i++)
            add_outcome(batch, run_input(batch, i, table, messages));
        return;
    }
    const ctg_ordered plan = {batch->count, batch->thread_count, sizeof(waiting_part),
                              batch,        make_part,           deliver_part};
    ctg_error error;
    bool has_run = ctg_run_ordered(&plan, &error);
    cli_progress_erase(&batch->progress);
    if (!has_run) {
        cli_error(messages, NULL, &error);
        batch->had_trouble = true;
    }
}

static void write_index(batch_run *batch) {
    const cli_settings *settings = batch->settings;
    cli_out_files files = {.folder = batch->folder};
    ctg_error error;
    bool done = cli_out_files_open_index(&files, &error) &&
                ((batch->notes && !batch->lacks_notes) || CTG_NO_MEMORY(&error)) &&
                batch->index->write(files.output.file, batch->notes, batch->options, &error) &&
                ctg_output_commit(&files.output, &error);
    if (!done) {
        cli_error(&settings->messages, files.path, &error);
        batch->had_trouble = true;
    }
    cli_out_files_clear(&files);
}

static void run_into_folder(batch_run *batch, const cli_command *command) {
    const cli_settings *settings = batch->settings;
    const cli_index *index = batch->index;
    cli_out_dir folder;
    ctg_warnings warnings = {0};
    ctg_error error;
    if (cli_out_dir_open(&folder, command, settings, index, &batch->inputs, &error)) {
        batch->folder = &folder;
        run_inputs(batch);
        if (index && batch->count == batch->inputs.count)
            write_index(batch);
        else if (index)
            ctg_warn(&warnings,
                     "a shard writes no %s; when all are done, run again with --resume in place "
                     "of --shard",
                     index->file_name);
        batch->folder = NULL;
    } else {
        cli_error(&settings->messages, settings->run->out_dir, &error);
        batch->had_trouble = true;
    }
    cli_out_dir_close(&folder);
    free(batch->notes);
    if (batch->skipped > 0)
        ctg_warn(&warnings, "%zu of %zu inputs were already done, and are skipped", batch->skipped,
                 batch->count);
    ctg_report_warnings(settings->run->observer, settings->run->out_dir, &warnings, NULL);
    ctg_warnings_clear(&warnings);
}

typedef struct {
    size_t number, total; /* The number is from 1. */
} shard;

static bool parse_shard(const char *text, shard *share, ctg_error *error) {
    *share = (shard){1, 1};
    if (!text)
        return true;
    char *end = NULL;
    share->number = strtoul(text, &end, 10);
    share->total = *end == '/' ? strtoul(end + 1, &end, 10) : 0;
    return (!*end && !text[strspn(text, "0123456789/")] && share->number >= 1 &&
            share->number <= share->total && share->total <= MAX_SHARDS) ||
           CTG_FAIL(error, "--shard: '%s' is not I/N with I from 1 to N, such as 3/20", text);
}

static bool check_settings(const cli_settings *settings, ctg_error *error) {
    if (settings->run->out_dir && (settings->run->output_path || settings->run->analysis.live))
        return CTG_FAIL(error, "--out-dir goes with neither -o nor --live");
    if (settings->resume && !settings->run->out_dir)
        return CTG_FAIL(error, "--resume needs --out-dir");
    return true;
}

static int run_session(batch_run *batch, const cli_command *command, cli_settings *settings) {
    if (!cli_session_open(&batch->session, command, settings))
        return CLI_TROUBLE;
    if (settings->run->out_dir)
        run_into_folder(batch, command);
    else
        run_inputs(batch);
    bool is_reported = batch->had_trouble && ferror(batch->session.table.file);
    /* A shard without inputs still leaves its file, for the merge. */
    bool has_results = (batch->had_result || batch->count == 0) && !is_reported;
    return cli_session_close(&batch->session, has_results,
                             batch->had_trouble ? CLI_TROUBLE : CLI_DONE);
}

int cli_run_batch(const cli_command *command, cli_settings *settings, ctg_work work,
                  const void *options) {
    return cli_run_indexed_batch(command, settings, work, options, NULL);
}

int cli_run_indexed_batch(const cli_command *command, cli_settings *settings, ctg_work work,
                          const void *options, const cli_index *index) {
    ctg_error error;
    shard share;
    if (!check_settings(settings, &error) || !parse_shard(settings->shard, &share, &error))
        return cli_usage_error(&settings->messages, &error);
    batch_run batch = {.settings = settings, .work = work, .options = options, .index = index};
    int status = CLI_TROUBLE;
    if (ctg_list_inputs(settings->run, &batch.inputs) &&
        ctg_find_metadata_columns(settings->run, &batch.inputs)) {
        /* Every shard lists and names the whole cohort, so that all agree on names and columns. */
        batch.first = batch.inputs.count * (share.number - 1) / share.total;
        batch.count = batch.inputs.count * share.number / share.total - batch.first;
        batch.had_trouble = batch.inputs.had_trouble;
        /* For the run the operands are the inputs, so that no output overwrites one of them. */
        const ctg_settings given = *settings->run;
        settings->run->operands = batch.inputs.paths;
        settings->run->operand_count = batch.inputs.count;
        status = run_session(&batch, command, settings);
        settings->run->operands = given.operands;
        settings->run->operand_count = given.operand_count;
    }
    ctg_inputs_clear(&batch.inputs);
    return status;
}
