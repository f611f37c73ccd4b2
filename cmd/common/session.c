#include "cmd/common/session.h"

#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cmd/common/file_set.h"
#include "formats/input/reader.h"

static ctg_stream_watch watch;
static volatile sig_atomic_t caught_signal;

static void interrupt(int signal_number) {
    watch.interrupted = true;
    caught_signal = signal_number;
}

void cli_end_input_on_signals(void) {
    struct sigaction action = {.sa_handler = interrupt,
                               .sa_flags = (int)(SA_RESETHAND | SA_RESTART)};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    sigaction(SIGHUP, &action, NULL);
}

bool cli_check_not_input(const cli_settings *settings, const char *path, ctg_error *error) {
    struct stat output, input;
    if (!path || stat(path, &output) != 0 || !S_ISREG(output.st_mode))
        return true;
    for (size_t i = 0; i < settings->operand_count; i++) {
        const char *operand = settings->operands[i];
        int found = strcmp(operand, "-") == 0 ? fstat(STDIN_FILENO, &input) : stat(operand, &input);
        if (found == 0 && cli_is_same_file(&input, &output))
            return CTG_FAIL(error, "is an input, and will not be overwritten; choose another name");
    }
    return true;
}

const char *cli_output_name(const cli_settings *settings) {
    const char *path = settings->output_path;
    return path && strcmp(path, "-") != 0 ? path : "standard output";
}

bool cli_session_open(cli_session *session, const cli_command *command, cli_settings *settings) {
    *session = (cli_session){.settings = settings};
    ctg_error error;
    settings->analysis.threads = settings->jobs;
    settings->reading.live = settings->analysis.live;
    watch.live = settings->analysis.live;
    settings->reading.watch = &watch;
    if (!ctg_analysis_check(&settings->analysis, &error) ||
        (settings->reading.format && !ctg_check_format(settings->reading.format, &error))) {
        cli_usage_error(&settings->messages, &error);
        return false;
    }
    /* An input may consist of more files than the one named; opening each checks for this one. */
    struct stat old;
    if (settings->output_path && stat(settings->output_path, &old) == 0 && S_ISREG(old.st_mode)) {
        watch.output_device = old.st_dev;
        watch.output_inode = old.st_ino;
    }
    if (!cli_check_not_input(settings, settings->output_path, &error) ||
        !ctg_output_open(&session->output, settings->output_path, settings->analysis.live,
                         &error)) {
        cli_error(&settings->messages, cli_output_name(settings), &error);
        return false;
    }
    session->table = (ctg_table){.file = session->output.file,
                                 .format = settings->format,
                                 .tool = command->name,
                                 .parameters = cli_parameters(command)};
    return true;
}

int cli_session_close(cli_session *session, bool has_results, int status) {
    ctg_error error;
    if (!has_results || watch.output_is_input)
        ctg_output_abandon(&session->output);
    else if (!ctg_output_commit(&session->output, &error))
        status =
            cli_error(&session->settings->messages, cli_output_name(session->settings), &error);
    cli_parameters_free(session->table.parameters);
    ctg_table_clear(&session->table);
    if (caught_signal)
        raise(caught_signal);
    return status;
}
