#include "cmd/common/gates.h"

#include "cmd/common/progress.h"

typedef struct {
    cli_messages messages;
    cli_progress bar;
} progress_observer;

static void show_progress(ctg_observer *observer, size_t done, size_t total) {
    progress_observer *own = (progress_observer *)observer;
    if (done == 0)
        own->bar = cli_progress_start(&own->messages, NULL, total);
    else
        cli_progress_show(&own->bar, done);
}

bool cli_run_study(ctg_study *study, const ctg_compare_settings *compare,
                   const cli_settings *settings, ctg_error *error) {
    progress_observer own = {.messages = settings->messages};
    own.bar.messages = &own.messages;
    own.messages.observer.progress = show_progress;
    ctg_observer *usual = settings->run->observer;
    settings->run->observer = &own.messages.observer;
    bool done = ctg_study_run(study, compare, error);
    settings->run->observer = usual;
    cli_progress_erase(&own.bar);
    return done;
}

int cli_report_gates(const ctg_gate_results *verdicts, const cli_messages *messages) {
    int status = CLI_DONE;
    for (size_t i = 0; i < verdicts->count; i++) {
        const ctg_junit_case *verdict = &verdicts->items[i];
        if (verdict->outcome == CTG_NOT_RUN)
            status = CLI_TROUBLE;
        if (verdict->outcome != CTG_FAILED)
            continue;
        ctg_error line;
        ctg_error_set(&line, 0, "failed %s: %s", verdict->check, verdict->message);
        cli_error(messages, verdict->subject, &line);
        status = status == CLI_DONE ? CLI_GATE_FAILED : status;
    }
    return status;
}
