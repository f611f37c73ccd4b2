/* ctg-compare: how well a test agrees with a reference, and whether that is well enough. */
#include <math.h>
#include <sys/stat.h>

#include "cmd/common/compare_gates.h"
#include "cmd/common/compare_rows.h"
#include "cmd/common/session.h"
#include "core/array.h"

typedef struct {
    cli_settings shared;
    cli_compare_settings compare;
    const char *junit_path;
} tool_settings;

static const cli_option options[] = {
    {"pairs", CLI_FLAG, offsetof(tool_settings, compare.keeps_pairs),
     .help = "print the aligned samples instead of figures"},
    {"junit", CLI_TEXT, offsetof(tool_settings, junit_path), "FILE",
     .help = "write each gate's verdict here, as JUnit XML"},
    {0},
};

static bool write_pairs(ctg_table *table, const cli_comparison *comparison, ctg_error *error) {
    const ctg_pairs *pairs = &comparison->pairs;
    int decimals = cli_value_decimals(&comparison->whole.values);
    ctg_field row[] = {ctg_text("record", comparison->record.name), ctg_number("time_s", 0, 6),
                       ctg_number("reference", 0, decimals), ctg_number("test", 0, decimals),
                       ctg_number("difference", 0, decimals)};
    if (!ctg_table_begin(table, &comparison->record, CTG_FIELDS(row), error))
        return false;
    for (size_t i = 0; i < pairs->count; i++) {
        row[1].number = cli_pair_time(comparison, i);
        row[2].number = pairs->reference[i];
        row[3].number = pairs->test[i];
        row[4].number = pairs->test[i] - pairs->reference[i];
        if (!isnan(row[4].number) && !ctg_table_row(table, CTG_FIELDS(row), error))
            return false;
    }
    return true;
}

static bool write_figures(ctg_table *table, const cli_compare_settings *settings,
                          const cli_comparison *comparison, ctg_error *error) {
    size_t count;
    const cli_figures *figures = cli_listed_figures(settings, comparison, &count);
    for (size_t i = 0; i < count; i++) {
        cli_row row;
        cli_make_row(&row, settings, comparison, &figures[i]);
        if ((i == 0 && !ctg_table_begin(table, &comparison->record, row.fields, error)) ||
            !ctg_table_row(table, row.fields, error))
            return false;
    }
    return true;
}

static bool write_study(ctg_table *table, const cli_study *study, ctg_error *error) {
    const cli_compare_settings *settings = study->settings;
    for (size_t i = 0; i < study->count; i++) {
        const cli_comparison *comparison = &study->items[i];
        if (cli_has_failed(comparison))
            continue;
        if (!(settings->keeps_pairs ? write_pairs(table, comparison, error)
                                    : write_figures(table, settings, comparison, error)))
            return false;
        cli_row summary;
        cli_make_row(&summary, settings, comparison, &comparison->whole);
        ctg_table_end(table, &comparison->record, summary.fields);
    }
    return fflush(table->file) == 0 || ctg_write_failed(error);
}

static bool write_junit(const char *path, const cli_study *study, const cli_verdicts *verdicts,
                        ctg_error *error) {
    ctg_output output;
    if (!cli_study_check_output(study, path, error) ||
        !ctg_output_open(&output, path, false, error))
        return false;
    ctg_write_junit(output.file, "ctg-compare", verdicts->items, verdicts->count);
    return ctg_output_commit(&output, error);
}

/* A study that failed may not know all of its inputs, but none of them is XML. */
static bool may_be_input(const char *path) {
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode) || status.st_size == 0)
        return false;
    FILE *file = fopen(path, "rb");
    bool is_xml = file && getc(file) == '<';
    if (file)
        fclose(file);
    return !is_xml;
}

/* After a run that failed as a whole, a server must not find the verdicts of an earlier one. */
static bool report_to_server(const char *path, const cli_study *study, cli_verdicts *verdicts,
                             const char *trouble, ctg_error *error) {
    if (!trouble[0])
        return write_junit(path, study, verdicts, error);
    const char *subject = study->place ? study->place : "study";
    return may_be_input(path) || (cli_verdicts_add_trouble(verdicts, subject, trouble, error) &&
                                  write_junit(path, study, verdicts, error));
}

/* Returns the exit status, and says if the output is to be kept.
 * The message of `error` is empty unless the run as a whole failed. */
static int run(const tool_settings *settings, ctg_table *table, cli_study *study,
               cli_verdicts *verdicts, bool *has_results, ctg_error *error) {
    const cli_messages *messages = &settings->shared.messages;
    if (!cli_study_run(study, &settings->compare, error))
        return cli_error(messages, study->place, error);
    cli_study_print_messages(study, messages);
    if (!cli_gates_judge(study, verdicts, error))
        return cli_usage_error(messages, error);
    if (!cli_study_check_output(study, settings->shared.output_path, error) ||
        !write_study(table, study, error))
        return cli_error(messages, cli_output_name(&settings->shared), error);
    *has_results = study->failed_count < study->count;
    error->message[0] = '\0';
    return cli_verdicts_report(verdicts, messages);
}

static bool check_settings(const tool_settings *settings, ctg_error *error) {
    const char *table_path = settings->shared.output_path ? settings->shared.output_path : "-";
    if (settings->junit_path && strcmp(settings->junit_path, table_path) == 0)
        return CTG_FAIL(error, "--junit and the table need a file each");
    if (settings->compare.keeps_pairs &&
        (settings->compare.window_s > 0 || settings->shared.summary))
        return CTG_FAIL(error, "--pairs goes with neither --window nor --summary");
    return cli_compare_check(&settings->compare, error) &&
           cli_gates_check(&settings->compare, error);
}

int main(int argc, char **argv) {
    tool_settings settings = {.shared = cli_default_settings()};
    cli_settings *shared = &settings.shared;
    settings.compare = cli_compare_defaults(shared);
    const cli_group groups[] = {
        cli_sides_group(&settings.compare),
        cli_clock_group(&settings.compare),
        cli_statistics_group(&settings.compare),
        cli_heart_group(shared),
        cli_input_group(shared),
        {"Output", options, &settings, true},
        cli_output_group(shared),
        cli_running_group(shared),
    };
    const cli_command command = {"ctg-compare", "REFERENCE TEST",
                                 "Says how well a test agrees with a reference. Each is a trace, "
                                 "beats, events, a recording, or a folder of them. One file may "
                                 "hold both.",
                                 groups, CTG_COUNT(groups)};
    int status;
    if (!cli_start(&command, shared, argc, argv, &status))
        return status;
    ctg_error error;
    if (!check_settings(&settings, &error))
        return cli_usage_error(&shared->messages, &error);
    cli_session session;
    if (!cli_session_open(&session, &command, shared))
        return CLI_TROUBLE;
    cli_study study = {0};
    cli_verdicts verdicts = {0};
    bool has_results = false;
    ctg_error trouble;
    status = run(&settings, &session.table, &study, &verdicts, &has_results, &trouble);
    if (settings.junit_path &&
        !report_to_server(settings.junit_path, &study, &verdicts, trouble.message, &error))
        status = cli_error(&shared->messages, settings.junit_path, &error);
    cli_verdicts_clear(&verdicts);
    cli_study_clear(&study);
    return cli_session_close(&session, has_results, status);
}
