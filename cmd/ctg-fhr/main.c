/* ctg-fhr: a heart-rate trace, or beats, from a recording. */
#include "cmd/common/tool.h"
#include "cmd/ctg-fhr/signals.h"

static fhr_signals signals;
static ctg_work find_heart;

static const ctg_option options[] = {
    {"signals", CTG_AS_TEXT, offsetof(fhr_signals, path), "FILE",
     .help = "write the maternal ECG, fetal ECG and muscle activity, as .edf or .csv"},
    {0},
};

static bool find_heart_and_signals(ctg_job *job, ctg_error *error) {
    bool is_last = !job->analysis.live || (job->is_over && !job->has_failed);
    return find_heart(job, error) && (!is_last || fhr_signals_write(&signals, job, error));
}

static int run(cli_tool *tool) {
    cli_settings *settings = &tool->settings;
    find_heart = ctg_run_work(&tool->run);
    if (!signals.path)
        return cli_run_batch(&tool->command, settings, find_heart, tool->run.options);
    settings->run->analysis.separation = fhr_signals_sink(&signals);
    ctg_error error;
    int status =
        fhr_signals_open(&signals, settings->run, &error)
            ? cli_run_batch(&tool->command, settings, find_heart_and_signals, tool->run.options)
            : cli_error(&settings->messages, signals.path, &error);
    fhr_signals_clear(&signals);
    return status;
}

int main(int argc, char **argv) {
    cli_tool tool = {.analysis = "fhr",
                     .own_options = {"For --source abdominal", options, &signals, true},
                     .work = run};
    return cli_run_tool(&tool, argc, argv);
}
