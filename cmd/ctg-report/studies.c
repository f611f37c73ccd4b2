/* --compare: runs the study, and writes its report, or a folder with one for each pair too. */
#include "cmd/common/batch.h"
#include "cmd/common/gates.h"
#include "cmd/common/out_dir.h"
#include "cmd/common/session.h"
#include "cmd/ctg-report/comparisons.h"
#include "cmd/ctg-report/destination.h"
#include "core/array.h"
#include "core/ordered.h"
#include "formats/stream/names.h"

typedef struct {
    report_study *run;
    cli_out_dir folder;
    bool had_trouble;
} folder_run;

typedef struct {
    cli_out_files files;
    bool has_failed;
    ctg_error error;
} pair_part;

static bool write_pair_file(const report_study *run, size_t index, cli_out_files *files,
                            ctg_error *error) {
    if (!cli_out_files_open(files, files->name, error))
        return false;
    ctg_document document = {0};
    report_describe_pair(&document, run, &run->study.items[index]);
    const char *file_name = cli_out_files_name(files);
    bool done = report_write(files->output.file, &document, file_name, run->settings, error) &&
                ctg_output_commit(&files->output, error) &&
                ((run->file_names[index] = strdup(file_name)) || CTG_NO_MEMORY(error));
    ctg_document_clear(&document);
    return done;
}

/* A table may hold a name twice. Only the first pair gets the file, whatever the threads do. */
static bool has_own_report(const ctg_study *study, const ctg_comparison *pair) {
    for (const ctg_comparison *earlier = study->items; earlier < pair; earlier++)
        if (strcmp(earlier->record.name, pair->record.name) == 0)
            return false;
    return !ctg_comparison_failed(pair) && pair->pooled_count == 0;
}

static void make_pair(void *context, size_t index, void *slot) {
    const folder_run *state = context;
    const ctg_comparison *pair = &state->run->study.items[index];
    pair_part *part = slot;
    part->files = (cli_out_files){
        .folder = &state->folder, .input = pair->test.path, .name = pair->record.name};
    if (has_own_report(&state->run->study, pair))
        part->has_failed = !write_pair_file(state->run, index, &part->files, &part->error);
}

static bool deliver_pair(void *context, size_t index, void *slot) {
    (void)index;
    folder_run *state = context;
    pair_part *part = slot;
    if (part->has_failed)
        cli_error(&state->folder.settings->messages, part->files.path, &part->error);
    state->had_trouble |= part->has_failed;
    cli_out_files_clear(&part->files);
    return true;
}

static bool open_folder(folder_run *state, const cli_command *command, ctg_error *error) {
    static const cli_index index = {.file_name = REPORT_INDEX};
    const ctg_study *study = &state->run->study;
    ctg_inputs inputs = {.paths = ctg_allocate(2 * study->count, sizeof *inputs.paths, error)};
    for (size_t i = 0; inputs.paths && i < study->count; i++) {
        if (study->items[i].reference.path)
            inputs.paths[inputs.count++] = study->items[i].reference.path;
        if (study->items[i].test.path)
            inputs.paths[inputs.count++] = study->items[i].test.path;
    }
    bool done =
        inputs.paths && cli_out_dir_open(&state->folder, command, &state->run->settings->shared,
                                         &index, &inputs, error);
    free(inputs.paths);
    return done;
}

static bool write_index(report_study *run, cli_out_files *files, ctg_error *error) {
    ctg_document document = {0};
    report_describe_study(&document, run);
    bool done = cli_out_files_open_index(files, error) &&
                ctg_write_document(files->output.file, &document, CTG_HTML, error) &&
                ctg_output_commit(&files->output, error);
    ctg_document_clear(&document);
    return done;
}

static int write_folder(report_study *run, const cli_command *command) {
    const cli_settings *shared = &run->settings->shared;
    folder_run state = {.run = run};
    size_t count = run->study.count, threads = ctg_min_size((size_t)shared->run->jobs, count);
    const ctg_ordered plan = {count, threads, sizeof(pair_part), &state, make_pair, deliver_pair};
    cli_out_files index = {.folder = &state.folder};
    ctg_error error;
    int status = CLI_DONE;
    if (!open_folder(&state, command, &error) || !ctg_run_ordered(&plan, &error))
        status = cli_error(&shared->messages, shared->run->out_dir, &error);
    else if (!write_index(run, &index, &error))
        status = cli_error(&shared->messages, index.path, &error);
    cli_out_files_clear(&index);
    cli_out_dir_close(&state.folder);
    return state.had_trouble ? CLI_TROUBLE : status;
}

static int write_one_file(report_study *run, FILE *file) {
    const cli_settings *shared = &run->settings->shared;
    ctg_document document = {0};
    if (run->study.is_study)
        report_describe_study(&document, run);
    else
        report_describe_pair(&document, run, &run->study.items[0]);
    ctg_error error;
    bool done = ctg_study_check_output(&run->study, shared->run->output_path, &error) &&
                report_write(file, &document, NULL, run->settings, &error);
    ctg_document_clear(&document);
    return done ? CLI_DONE : cli_error(&shared->messages, cli_output_name(shared), &error);
}

/* Returns the exit status, and says if the output is to be kept. */
static int compare_and_write(report_study *run, const cli_command *command, FILE *file,
                             bool *has_results) {
    const cli_settings *shared = &run->settings->shared;
    ctg_study *study = &run->study;
    ctg_error error;
    if (!cli_run_study(study, &run->settings->compare, shared, &error))
        return cli_error(&shared->messages, study->place, &error);
    ctg_study_report(study, shared->run->observer);
    if (!ctg_gates_judge(study, &run->verdicts, &error))
        return cli_usage_error(&shared->messages, &error);
    if (study->failed_count == study->count)
        return CLI_TROUBLE;
    if (!(run->file_names = ctg_allocate(study->count, sizeof *run->file_names, &error)))
        return cli_error(&shared->messages, NULL, &error);
    int written = shared->run->out_dir ? write_folder(run, command) : write_one_file(run, file);
    int judged = cli_report_gates(&run->verdicts, &shared->messages);
    *has_results = written == CLI_DONE;
    return *has_results ? judged : written;
}

static bool check_settings(const report_settings *settings, ctg_error *error) {
    const cli_settings *shared = &settings->shared;
    if (shared->run->files_from)
        return CTG_FAIL(error, "--files-from does not go with --compare; give --manifest");
    if (shared->resume || shared->shard)
        return CTG_FAIL(error, "--%s does not go with --compare, whose pool needs every pair",
                        shared->resume ? "resume" : "shard");
    if (shared->run->out_dir && shared->run->output_path)
        return CTG_FAIL(error, "--out-dir does not go with -o");
    return ctg_compare_check(&settings->compare, error) &&
           ctg_gates_check(&settings->compare, error);
}

int report_comparisons(const cli_command *command, report_settings *settings) {
    cli_settings *shared = &settings->shared;
    ctg_error error;
    if (!check_settings(settings, &error))
        return cli_usage_error(&shared->messages, &error);
    cli_session session;
    if (!cli_session_open(&session, command, shared))
        return CLI_TROUBLE;
    report_study run = {.settings = settings};
    bool has_results = false;
    int status = compare_and_write(&run, command, session.output.file, &has_results);
    ctg_names_free(run.file_names, run.study.count);
    ctg_gate_results_clear(&run.verdicts);
    ctg_study_clear(&run.study);
    return cli_session_close(&session, has_results, status);
}
