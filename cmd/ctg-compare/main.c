/* ctg-compare: how well a test agrees with a reference, and whether that is well enough. */
#include <string.h>
#include <sys/stat.h>

#include "cmd/common/gates.h"
#include "cmd/common/session.h"
#include "cmd/common/tool.h"
#include "formats/study/definition.h"

static const ctg_option options[] = {
    {"junit", CTG_AS_TEXT, 0, "FILE", .help = "write each gate's verdict here, as JUnit XML"},
    {0},
};

static bool write_junit(const char *path, const ctg_study *study, const ctg_gate_results *verdicts,
                        ctg_error *error) {
    ctg_output output;
    if (!ctg_study_check_output(study, path, error) ||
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
static bool report_to_server(const char *path, const ctg_study *study, ctg_gate_results *verdicts,
                             const char *trouble, ctg_error *error) {
    if (!trouble[0])
        return write_junit(path, study, verdicts, error);
    const char *subject = study->place ? study->place : "study";
    return may_be_input(path) || (ctg_gate_results_add_trouble(verdicts, subject, trouble, error) &&
                                  write_junit(path, study, verdicts, error));
}

/* Returns the exit status, and says if the output is to be kept.
 * The message of `error` is empty unless the run as a whole failed. */
static int compare(cli_tool *tool, ctg_sink *table, ctg_study *study, ctg_gate_results *verdicts,
                   bool *has_results, ctg_error *error) {
    const ctg_compare_options *settings = tool->run.options;
    cli_messages *messages = &tool->settings.messages;
    if (!cli_run_study(study, &settings->compare, &tool->settings, error))
        return cli_error(messages, study->place, error);
    ctg_study_report(study, &messages->observer);
    if (!ctg_gates_judge(study, verdicts, error))
        return cli_usage_error(messages, error);
    if (!ctg_study_check_output(study, settings->shared.output_path, error) ||
        !ctg_write_study(table, study, error))
        return cli_error(messages, table->name, error);
    *has_results = study->failed_count < study->count;
    error->message[0] = '\0';
    return cli_report_gates(verdicts, messages);
}

static const char *junit_path(const cli_tool *tool) {
    return *(const char **)tool->own_options.target;
}

static bool check_junit(cli_tool *tool, ctg_error *error) {
    const char *table_path = tool->settings.run->output_path;
    return !junit_path(tool) || strcmp(junit_path(tool), table_path ? table_path : "-") != 0 ||
           CTG_FAIL(error, "--junit and the table need a file each");
}

static int run(cli_tool *tool) {
    cli_session session;
    if (!cli_session_open(&session, &tool->command, &tool->settings))
        return CLI_TROUBLE;
    ctg_study study = {0};
    ctg_gate_results verdicts = {0};
    bool has_results = false;
    ctg_error trouble, error;
    int status = compare(tool, &session.table.sink, &study, &verdicts, &has_results, &trouble);
    const char *path = junit_path(tool);
    if (path && !report_to_server(path, &study, &verdicts, trouble.message, &error))
        status = cli_error(&tool->settings.messages, path, &error);
    ctg_gate_results_clear(&verdicts);
    ctg_study_clear(&study);
    return cli_session_close(&session, has_results, status);
}

int main(int argc, char **argv) {
    const char *junit = NULL;
    cli_tool tool = {.analysis = "compare",
                     .operands = "REFERENCE TEST",
                     .own_options = {"Output", options, (void *)&junit, true},
                     .settle = check_junit,
                     .work = run};
    return cli_run_tool(&tool, argc, argv);
}
