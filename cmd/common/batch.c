#include "cmd/common/batch.h"

#include <math.h>
#include <pthread.h>
#include <unistd.h>

#include "cmd/common/session.h"
#include "core/array.h"
#include "formats/names.h"
#include "formats/reader.h"

/* Finished inputs wait for their turn in temporary files; this many a thread at most. */
enum { WAITING_PER_THREAD = 4, MAX_WAITING = 256 };

typedef struct {
    bool had_trouble, had_result;
} outcome;

/* What one input produced on a worker thread. */
typedef struct {
    bool is_ready;
    outcome result;
    ctg_table table;
    char *messages;
    size_t messages_length;
} waiting_part;

typedef struct {
    cli_session session;
    const cli_settings *settings;
    cli_work work;
    const void *options;
    char **names;
    size_t thread_count;
    outcome result;

    pthread_mutex_t lock; /* Guards the rest. */
    pthread_cond_t changed;
    waiting_part *parts; /* Input i uses part i % part_count. */
    size_t part_count, next_input, next_to_write;
    bool stopped;
} batch_run;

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
    cli_error(job->messages, is_output ? cli_output_name(job->settings) : job->path, error);
    ctg_record *record = job->whole ? job->whole : job->record;
    ctg_warn(&record->warnings, "incomplete: %s", error->message);
    job->warnings_shown = record->warnings.count;
    ctg_table_end(job->table, record, CTG_NO_FIELDS);
}

static bool run_job(const batch_run *batch, cli_job *job) {
    ctg_error error;
    bool done = batch->work(job, &error);
    show_warnings(job);
    if (!done)
        report_failure(job, &error);
    return done;
}

static outcome run_records(const batch_run *batch, ctg_reader *reader, cli_job fresh) {
    outcome result = {false, false};
    ctg_error error;
    ctg_read next;
    while ((next = ctg_reader_next(reader, &fresh.record, &error)) == CTG_READ_OK &&
           !ferror(fresh.table->file)) {
        cli_job job = fresh;
        *(run_job(batch, &job) ? &result.had_result : &result.had_trouble) = true;
    }
    if (next == CTG_READ_FAILED) {
        cli_error(fresh.messages, fresh.path, &error);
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
static ctg_read follow_record(const batch_run *batch, ctg_reader *reader, cli_job job,
                              ctg_record **piece) {
    ctg_record whole = {0};
    memcpy(whole.name, (*piece)->name, sizeof whole.name);
    job.whole = &whole;
    double resume_s = 0;
    ctg_error error;
    ctg_read next = CTG_READ_OK;
    while (next == CTG_READ_OK && strcmp((*piece)->name, whole.name) == 0) {
        job.record = *piece;
        resume_trace(job.record, &resume_s);
        bool done = run_job(batch, &job);
        whole.source = job.record->source;
        whole.method = job.record->method;
        next = done ? ctg_reader_next(reader, piece, &error) : CTG_READ_FAILED;
        if (done && next == CTG_READ_FAILED)
            report_failure(&job, &error);
    }
    job.record = &whole;
    job.is_over = true;
    job.has_failed = next == CTG_READ_FAILED;
    if (!run_job(batch, &job))
        next = CTG_READ_FAILED;
    ctg_record_clear(&whole);
    return next;
}

static outcome follow_records(const batch_run *batch, ctg_reader *reader, cli_job fresh) {
    ctg_error error;
    ctg_record *piece = NULL;
    cli_end_input_on_signals();
    ctg_read next = ctg_reader_next(reader, &piece, &error);
    if (next == CTG_READ_FAILED)
        cli_error(fresh.messages, fresh.path, &error);
    bool has_record = next == CTG_READ_OK;
    while (next == CTG_READ_OK)
        next = follow_record(batch, reader, fresh, &piece);
    return (outcome){.had_trouble = next == CTG_READ_FAILED, .had_result = has_record};
}

static outcome run_input(const batch_run *batch, size_t index, ctg_table *table,
                         const cli_messages *messages) {
    const cli_settings *settings = batch->settings;
    cli_job fresh = {.settings = settings,
                     .options = batch->options,
                     .analysis = settings->analysis,
                     .table = table,
                     .path = settings->operands[index],
                     .messages = messages};
    fresh.analysis.threads = settings->jobs / (int)batch->thread_count;
    ctg_error error;
    ctg_reader *reader =
        ctg_reader_open(fresh.path, batch->names[index], &settings->reading, &error);
    if (!reader) {
        cli_error(messages, fresh.path, &error);
        return (outcome){.had_trouble = true};
    }
    outcome result = settings->analysis.live ? follow_records(batch, reader, fresh)
                                             : run_records(batch, reader, fresh);
    ctg_reader_close(reader);
    return result;
}

static void add_outcome(batch_run *batch, outcome result) {
    batch->result.had_trouble |= result.had_trouble;
    batch->result.had_result |= result.had_result;
}

static void make_part(const batch_run *batch, size_t index, waiting_part *part) {
    const ctg_table *whole = &batch->session.table;
    ctg_error error = {0, "out of memory"};
    int descriptor = ctg_temporary_file(&error);
    part->table = (ctg_table){.file = descriptor < 0 ? NULL : fdopen(descriptor, "w+b"),
                              .format = whole->format,
                              .tool = whole->tool,
                              .parameters = whole->parameters,
                              .is_part = true};
    cli_messages messages = batch->settings->messages;
    messages.file = open_memstream(&part->messages, &part->messages_length);
    if (part->table.file && messages.file) {
        part->result = run_input(batch, index, &part->table, &messages);
    } else {
        cli_error(&batch->settings->messages, batch->settings->operands[index], &error);
        part->result = (outcome){.had_trouble = true};
    }
    if (messages.file)
        fclose(messages.file);
}

static void write_part(batch_run *batch, size_t index, waiting_part *part) {
    const cli_settings *settings = batch->settings;
    ctg_table *table = &batch->session.table;
    ctg_error error;
    if (part->messages)
        fputs(part->messages, settings->messages.file);
    if (part->table.file && !ferror(table->file) && !ctg_table_join(table, &part->table, &error)) {
        cli_error(&settings->messages,
                  ferror(table->file) ? cli_output_name(settings) : settings->operands[index],
                  &error);
        part->result = (outcome){.had_trouble = true};
    }
    add_outcome(batch, part->result);
    if (part->table.file)
        fclose(part->table.file);
    ctg_table_clear(&part->table);
    free(part->messages);
    *part = (waiting_part){0};
}

/* Each thread takes the next input, and afterwards writes whatever parts are next in order. */
static void *work_on_inputs(void *state) {
    batch_run *batch = state;
    pthread_mutex_lock(&batch->lock);
    while (batch->next_input < batch->settings->operand_count && !batch->stopped) {
        if (batch->next_input == batch->next_to_write + batch->part_count) {
            pthread_cond_wait(&batch->changed, &batch->lock);
            continue;
        }
        size_t index = batch->next_input++;
        waiting_part *part = &batch->parts[index % batch->part_count];
        pthread_mutex_unlock(&batch->lock);
        make_part(batch, index, part);
        pthread_mutex_lock(&batch->lock);
        part->is_ready = true;
        while ((part = &batch->parts[batch->next_to_write % batch->part_count])->is_ready)
            write_part(batch, batch->next_to_write++, part);
        batch->stopped = ferror(batch->session.table.file);
        pthread_cond_broadcast(&batch->changed);
    }
    pthread_mutex_unlock(&batch->lock);
    return NULL;
}

static bool run_in_parallel(batch_run *batch, ctg_error *error) {
    batch->part_count = ctg_min_size(WAITING_PER_THREAD * batch->thread_count, MAX_WAITING);
    batch->parts = ctg_allocate(batch->part_count, sizeof *batch->parts, error);
    pthread_t *threads = ctg_allocate(batch->thread_count, sizeof *threads, error);
    bool can_run = batch->parts && threads;
    if (can_run) {
        size_t started = 0;
        while (started + 1 < batch->thread_count &&
               pthread_create(&threads[started], NULL, work_on_inputs, batch) == 0)
            started++;
        work_on_inputs(batch);
        while (started > 0)
            pthread_join(threads[--started], NULL);
    }
    free(batch->parts);
    free(threads);
    return can_run;
}

static bool run_inputs(batch_run *batch, ctg_error *error) {
    const cli_settings *settings = batch->settings;
    ctg_table *table = &batch->session.table;
    if (!(batch->names = ctg_distinct_names(settings->operands, settings->operand_count, error)))
        return false;
    if (batch->thread_count > 1)
        return run_in_parallel(batch, error);
    for (size_t i = 0; i < settings->operand_count && !ferror(table->file); i++)
        add_outcome(batch, run_input(batch, i, table, &settings->messages));
    return true;
}

static bool check_operands(const cli_settings *settings, ctg_error *error) {
    size_t standard_inputs = 0;
    for (size_t i = 0; i < settings->operand_count; i++)
        standard_inputs += strcmp(settings->operands[i], "-") == 0;
    if (standard_inputs > 1)
        return CTG_FAIL(error, "standard input can be read only once");
    if (standard_inputs == 1 && isatty(STDIN_FILENO) && !settings->analysis.live)
        return CTG_FAIL(error, "no input; name a file or pipe one in");
    if (settings->analysis.live && settings->operand_count > 1)
        return CTG_FAIL(error, "--live follows one input");
    return true;
}

int cli_run_batch(const cli_command *command, cli_settings *settings, cli_work work,
                  const void *options) {
    batch_run batch = {
        .settings = settings,
        .work = work,
        .options = options,
        .thread_count = ctg_min_size((size_t)settings->jobs, settings->operand_count),
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .changed = PTHREAD_COND_INITIALIZER,
    };
    ctg_error error;
    if (!check_operands(settings, &error))
        return cli_usage_error(&settings->messages, &error);
    if (!cli_session_open(&batch.session, command, settings))
        return CLI_TROUBLE;
    if (!run_inputs(&batch, &error)) {
        cli_error(&settings->messages, NULL, &error);
        batch.result.had_trouble = true;
    }
    ctg_names_free(batch.names, settings->operand_count);
    bool is_reported = batch.result.had_trouble && ferror(batch.session.table.file);
    return cli_session_close(&batch.session, batch.result.had_result && !is_reported,
                             batch.result.had_trouble ? CLI_TROUBLE : CLI_DONE);
}
