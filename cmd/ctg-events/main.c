/* ctg-events: baseline, accelerations, decelerations, contractions and guideline categories. */
#include <math.h>

#include "cmd/common/batch.h"
#include "cmd/common/morphology.h"
#include "cmd/common/rhythm_options.h"
#include "core/array.h"
#include "formats/stream/format.h"
#include "formats/tables/rows.h"

typedef struct {
    cli_settings shared;
    ctg_morphology_options morphology;
    bool baseline;
    double window_s; /* NaN for the whole record. */
} events_settings;

static const cli_option options[] = {
    {"baseline", CLI_FLAG, offsetof(events_settings, baseline),
     .help = "print the trace with its baseline instead of events"},
    {"window", CLI_TIME, offsetof(events_settings, window_s), "TIME",
     "print a summary row for each stretch this long", .min = 60, .max = CTG_MAX_DURATION_S},
    {0},
};

/* In pieces, as two more whole columns would add a third to a long record's memory. */
static bool write_baseline(const cli_job *job, const ctg_morphology *morphology, ctg_error *error) {
    enum { PIECE_ROWS = 1024 };
    double first[PIECE_ROWS], twin[PIECE_ROWS];
    const ctg_extra_column columns[] = {{"baseline_bpm", first}, {"baseline2_bpm", twin}};
    const ctg_trace *trace = &job->record->trace;
    ctg_record piece = *job->record;
    bool done = true;
    for (size_t start = 0; done && (start == 0 || start < trace->count); start += PIECE_ROWS) {
        piece.trace = (ctg_trace){.start_s = trace->start_s + (double)start / CTG_TRACE_HZ};
        for (size_t i = 0; done && i < PIECE_ROWS && start + i < trace->count; i++) {
            ctg_trace_row row = ctg_trace_get(trace, start + i);
            first[i] = ctg_baseline_at(morphology, 0, start + i);
            twin[i] = ctg_baseline_at(morphology, 1, start + i);
            done = ctg_trace_append(&piece.trace, &row, error);
        }
        done = done && ctg_write_trace(job->table, &piece, columns, CTG_COUNT(columns), error);
        ctg_trace_clear(&piece.trace);
    }
    return done;
}

static cli_assessment_row assess(const cli_job *job, const ctg_morphology *morphology, size_t fetus,
                                 double from_s, double to_s) {
    ctg_assessment assessment = ctg_assess(morphology, fetus, from_s, to_s);
    return cli_assessment_fields(job->record, fetus, &assessment);
}

static bool write_summaries(const cli_job *job, const ctg_morphology *morphology, double window_s,
                            ctg_error *error) {
    double from_s = morphology->start_s;
    for (size_t window = 1; window == 1 || from_s < morphology->end_s; window++) {
        double to_s = fmin(morphology->start_s + (double)window * window_s, morphology->end_s);
        for (size_t fetus = 0; fetus < morphology->fetuses; fetus++) {
            cli_assessment_row row = assess(job, morphology, fetus, from_s, to_s);
            if ((!job->table->in_record &&
                 !ctg_table_begin(job->table, job->record, CTG_FIELDS(row.fields), error)) ||
                !ctg_table_row(job->table, CTG_FIELDS(row.fields), error))
                return false;
        }
        from_s = to_s;
    }
    return true;
}

static bool write_rows(const cli_job *job, const ctg_morphology *morphology, ctg_error *error) {
    const events_settings *settings = job->options;
    if (settings->shared.summary || !isnan(settings->window_s))
        return write_summaries(job, morphology, settings->window_s, error);
    return settings->baseline
               ? write_baseline(job, morphology, error)
               : ctg_write_events(job->table, job->record, &morphology->events, error);
}

static bool analyse(cli_job *job, ctg_error *error) {
    const events_settings *settings = job->options;
    ctg_morphology morphology;
    bool done = ctg_derive_morphology(job->record, &job->analysis, CTG_TRACE, &settings->morphology,
                                      &morphology, error) &&
                write_rows(job, &morphology, error);
    if (done && settings->shared.format == CTG_JSON) {
        cli_assessment_row summary = assess(job, &morphology, 0, -INFINITY, INFINITY);
        ctg_table_end(job->table, job->record, CTG_FIELDS(summary.fields));
    } else if (done) {
        ctg_table_end(job->table, job->record, CTG_NO_FIELDS);
    }
    ctg_morphology_clear(&morphology);
    return done;
}

static bool check(const events_settings *settings, ctg_error *error) {
    if (settings->baseline && (settings->shared.summary || !isnan(settings->window_s)))
        return CTG_FAIL(error, "--baseline prints the trace; leave out --summary and --window");
    if (settings->shared.analysis.subject == CTG_ADULT)
        return CTG_FAIL(error, "these rules are for a fetus; leave out --subject adult");
    return ctg_morphology_check(&settings->morphology, error);
}

int main(int argc, char **argv) {
    events_settings settings = {cli_default_settings(), ctg_morphology_defaults(), false, NAN};
    cli_settings *shared = &settings.shared;
    const cli_group groups[] = {
        {"Analysis", options, &settings, false},
        cli_morphology_group(&settings.morphology),
        cli_episode_group(&settings.morphology.episodes),
        cli_heart_group(shared),
        cli_input_group(shared),
        cli_output_group(shared),
        cli_running_group(shared),
        cli_cohort_group(shared),
    };
    const cli_command command = {"ctg-events", "[FILE...]",
                                 "Finds the baseline, accelerations, decelerations and "
                                 "contractions of a trace or recording. Its categories restate "
                                 "guideline rules and are no diagnosis. With no FILE, or with -, "
                                 "reads standard input.",
                                 groups, CTG_COUNT(groups)};
    int status;
    if (!cli_start(&command, shared, argc, argv, &status))
        return status;
    cli_morphology_settle(shared, &settings.morphology);
    ctg_error error;
    if (!check(&settings, &error))
        return cli_usage_error(&shared->messages, &error);
    return cli_run_batch(&command, shared, analyse, &settings);
}
