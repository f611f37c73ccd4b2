/* ctg-fhr: a heart-rate trace, or beats, from a recording. */
#include <math.h>

#include "cmd/common/batch.h"
#include "core/array.h"
#include "formats/rows.h"

enum { SUMMARY_FIELDS = 12 };

typedef struct {
    cli_settings shared;
    bool beats;
} fhr_settings;

static const cli_option options[] = {
    {"beats", CLI_FLAG, offsetof(fhr_settings, beats),
     .help = "print one row a heartbeat instead of four a second"},
    {"method", CLI_TEXT, offsetof(fhr_settings, shared.analysis.method), "NAME",
     .help = "for Doppler: track (the default), or the classic acf or pitch"},
    {0},
};

static bool summarise(const ctg_record *record, ctg_field fields[SUMMARY_FIELDS],
                      ctg_error *error) {
    const ctg_trace *trace = &record->trace;
    ctg_rate_summary first, twin = {NAN, NAN, NAN, NAN, NAN, NAN};
    if (!ctg_summarise_rates(trace->fhr_bpm, trace->count, &first, error) ||
        (trace->fhr2_bpm && !ctg_summarise_rates(trace->fhr2_bpm, trace->count, &twin, error)))
        return false;
    const ctg_field row[SUMMARY_FIELDS] = {
        ctg_text("record", record->name),
        ctg_number("duration_s", first.duration_s, 2),
        ctg_number("lost_pct", first.lost_pct, 2),
        ctg_number("mean_bpm", first.mean_bpm, 2),
        ctg_number("median_bpm", first.median_bpm, 2),
        ctg_number("min_bpm", first.min_bpm, 2),
        ctg_number("max_bpm", first.max_bpm, 2),
        ctg_number("lost2_pct", twin.lost_pct, 2),
        ctg_number("mean2_bpm", twin.mean_bpm, 2),
        ctg_number("median2_bpm", twin.median_bpm, 2),
        ctg_number("min2_bpm", twin.min_bpm, 2),
        ctg_number("max2_bpm", twin.max_bpm, 2),
    };
    memcpy(fields, row, sizeof row);
    return true;
}

static bool write_rows(const cli_job *job, ctg_error *error) {
    const fhr_settings *settings = job->options;
    return settings->beats ? ctg_write_beats(job->table, job->record, error)
                           : ctg_write_trace(job->table, job->record, NULL, 0, error);
}

static bool analyse(cli_job *job, ctg_error *error) {
    const fhr_settings *settings = job->options;
    bool only_summary = settings->shared.summary;
    bool has_summary = only_summary || settings->shared.format == CTG_JSON;
    unsigned wanted =
        (settings->beats && !only_summary ? CTG_BEATS : CTG_TRACE) | (has_summary ? CTG_TRACE : 0);
    ctg_field summary[SUMMARY_FIELDS];
    if (!ctg_derive(job->record, &job->analysis, wanted, error) ||
        (has_summary && !summarise(job->record, summary, error)))
        return false;
    if (only_summary)
        return ctg_table_single(job->table, job->record, CTG_FIELDS(summary), error);
    if (!write_rows(job, error))
        return false;
    ctg_table_end(job->table, job->record, has_summary ? CTG_FIELDS(summary) : CTG_NO_FIELDS);
    return true;
}

int main(int argc, char **argv) {
    fhr_settings settings = {.shared = cli_default_settings()};
    cli_settings *shared = &settings.shared;
    const cli_group groups[] = {
        {"Analysis", options, &settings, false},
        cli_heart_group(shared),
        cli_input_group(shared),
        cli_output_group(shared),
        cli_running_group(shared),
    };
    const cli_command command = {"ctg-fhr", "[FILE...]",
                                 "Finds the heart rate in recordings and prints it four times a "
                                 "second. With no FILE, or with -, reads standard input.",
                                 groups, CTG_COUNT(groups)};
    int status;
    if (!cli_start(&command, shared, argc, argv, &status))
        return status;
    return cli_run_batch(&command, shared, analyse, &settings);
}
