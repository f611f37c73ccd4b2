#include "cmd/common/session.h"

#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/option_list.h"
#include "formats/input/file_set.h"
#include "formats/run/run.h"

static ctg_stream_watch watch;
static volatile sig_atomic_t caught_signal;

static void interrupt(int signal_number) {
    watch.interrupted = true;
    caught_signal = signal_number;
}

/* From now on a first signal ends a live input, so that its rows end whole. A second kills. */
static void end_input_on_signals(void) {
    struct sigaction action = {.sa_handler = interrupt,
                               .sa_flags = (int)(SA_RESETHAND | SA_RESTART)};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    sigaction(SIGHUP, &action, NULL);
}

const char *cli_output_name(const cli_settings *settings) {
    const char *path = settings->run->output_path;
    return path && strcmp(path, "-") != 0 ? path : "standard output";
}

bool cli_session_open(cli_session *session, const cli_command *command, cli_settings *settings) {
    *session = (cli_session){.settings = settings};
    ctg_error error;
    settings->run->before_following = end_input_on_signals;
    if (!ctg_start_reading(settings->run, &watch, &error)) {
        cli_usage_error(&settings->messages, &error);
        return false;
    }
    /* An input may consist of more files than the one named; opening each checks for this one. */
    struct stat old;
    if (settings->run->output_path && stat(settings->run->output_path, &old) == 0 &&
        S_ISREG(old.st_mode)) {
        watch.output_device = old.st_dev;
        watch.output_inode = old.st_ino;
    }
    if (!ctg_check_not_input(settings->run->operands, settings->run->operand_count,
                             settings->run->output_path, &error) ||
        !ctg_output_open(&session->output, settings->run->output_path, settings->run->analysis.live,
                         &error)) {
        cli_error(&settings->messages, cli_output_name(settings), &error);
        return false;
    }
    session->table =
        ctg_writer_on(session->output.file, cli_output_name(settings), settings->format);
    session->table.tool = command->name;
    session->table.parameters = ctg_option_parameters(command->groups);
    return true;
}

int cli_session_close(cli_session *session, bool has_results, int status) {
    ctg_error error;
    if (!has_results || watch.output_is_input)
        ctg_output_abandon(&session->output);
    else if (!ctg_output_commit(&session->output, &error))
        status =
            cli_error(&session->settings->messages, cli_output_name(session->settings), &error);
    ctg_parameters_free(session->table.parameters);
    ctg_writer_clear(&session->table);
    if (caught_signal)
        raise(caught_signal);
    return status;
}
