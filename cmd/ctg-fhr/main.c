/* ctg-fhr: a heart-rate trace, or beats, from a recording. */
#include "cmd/common/batch.h"
#include "cmd/ctg-fhr/signals.h"
#include "cmd/ctg-fhr/summary.h"
#include "core/array.h"
#include "formats/tables/rows.h"

typedef struct {
    cli_settings shared;
    bool beats;
    const char *signals_path;
    fhr_signals *signals; /* NULL without a path. */
} fhr_settings;

static const cli_option options[] = {
    {"beats", CLI_FLAG, offsetof(fhr_settings, beats),
     .help = "print one row a heartbeat instead of four a second"},
    {"method", CLI_TEXT, offsetof(fhr_settings, shared.analysis.method), "NAME",
     .help = "by source, the default first. doppler: track, acf, pitch; abdominal: separate; ecg: "
             "match, peak; sound: track; pulse: upstroke, acf"},
    {"live", CLI_FLAG, offsetof(fhr_settings, shared.analysis.live),
     .help = "follow a pipe or FIFO, and print each row as soon as it is known"},
    {0},
};

static const cli_option file_options[] = {
    {"signals", CLI_TEXT, offsetof(fhr_settings, signals_path), "FILE",
     .help = "write the maternal ECG, fetal ECG and muscle activity, as .edf or .csv"},
    {0},
};

static bool has_summary(const fhr_settings *settings) {
    return settings->shared.summary || settings->shared.format == CTG_JSON;
}

static unsigned wanted_kinds(const fhr_settings *settings) {
    bool lists_beats = settings->beats && !settings->shared.summary;
    return (lists_beats ? CTG_BEATS : CTG_TRACE) | (has_summary(settings) ? CTG_TRACE : 0);
}

static bool write_rows(const cli_job *job, ctg_error *error) {
    const fhr_settings *settings = job->options;
    if (settings->shared.summary)
        return true;
    return settings->beats ? ctg_write_beats(job->table, job->record, error)
                           : ctg_write_trace(job->table, job->record, NULL, 0, error);
}

static bool end_record(const cli_job *job, const fhr_summary *summary, ctg_error *error) {
    if (job->settings->summary)
        return ctg_table_single(job->table, job->record, CTG_FIELDS(summary->fields), error);
    ctg_table_end(job->table, job->record, CTG_FIELDS(summary->fields));
    return true;
}

static bool write_signals(const cli_job *job, ctg_error *error) {
    const fhr_settings *settings = job->options;
    return !settings->signals || fhr_signals_write(settings->signals, job, error);
}

static bool analyse(cli_job *job, ctg_error *error) {
    const fhr_settings *settings = job->options;
    fhr_summary summary = {0};
    return ctg_derive(job->record, &job->analysis, wanted_kinds(settings), error) &&
           write_signals(job, error) &&
           (!has_summary(settings) || fhr_summarise(job->record, &summary, error)) &&
           write_rows(job, error) && end_record(job, &summary, error);
}

static bool pass_on(void *context, const ctg_record *record, ctg_error *error) {
    cli_job *job = context;
    fhr_tally_add(job->state, &record->trace);
    return write_rows(job, error) && cli_job_flush(job, error);
}

static bool follow(cli_job *job, ctg_error *error) {
    if (!job->is_over) {
        if (!job->state)
            job->state = ctg_allocate(1, sizeof(fhr_tally), error);
        return job->state && ctg_follow(job->record, &job->analysis, wanted_kinds(job->options),
                                        pass_on, job, error);
    }
    bool done = true;
    if (!job->has_failed) {
        fhr_summary summary = fhr_tally_summary(job->state, job->record);
        done = end_record(job, &summary, error) && cli_job_flush(job, error) &&
               write_signals(job, error);
    }
    free(job->state);
    return done;
}

int main(int argc, char **argv) {
    fhr_settings settings = {.shared = cli_default_settings()};
    cli_settings *shared = &settings.shared;
    const cli_group groups[] = {
        {"Analysis", options, &settings, false},
        cli_heart_group(shared),
        cli_input_group(shared),
        cli_output_group(shared),
        {"For --source abdominal", file_options, &settings, true},
        cli_running_group(shared),
        cli_cohort_group(shared),
    };
    const cli_command command = {"ctg-fhr", "[FILE...]",
                                 "Finds the heart rate in recordings and prints it four times a "
                                 "second. With no FILE, or with -, reads standard input.",
                                 groups, CTG_COUNT(groups)};
    int status;
    if (!cli_start(&command, shared, argc, argv, &status))
        return status;

    fhr_signals signals = {0};
    ctg_error error;
    if (settings.signals_path) {
        settings.signals = &signals;
        shared->analysis.separation = fhr_signals_sink(&signals);
    }
    if (settings.signals && !fhr_signals_open(&signals, settings.signals_path, shared, &error))
        status = cli_error(&shared->messages, settings.signals_path, &error);
    else
        status =
            cli_run_batch(&command, shared, shared->analysis.live ? follow : analyse, &settings);
    fhr_signals_clear(&signals);
    return status;
}
