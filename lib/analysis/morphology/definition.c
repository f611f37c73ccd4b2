/* The analysis "events": baseline, accelerations, decelerations, contractions and guideline
 * categories. */
#include <math.h>

#include "analysis/definitions.h"
#include "analysis/morphology/columns.h"
#include "analysis/rhythm/episode_options.h"
#include "core/array.h"
#include "core/limits.h"
#include "core/rows.h"

typedef struct {
    ctg_settings shared;
    ctg_morphology_options morphology;
    bool baseline;
    double window_s; /* NaN for the whole record. */
} events_settings;

static const ctg_option options[] = {
    {"baseline", CTG_AS_FLAG, offsetof(events_settings, baseline),
     .help = "print the trace with its baseline instead of events"},
    {"window", CTG_AS_TIME, offsetof(events_settings, window_s), "TIME",
     "print a summary row for each stretch this long", .min = 60, .max = CTG_MAX_DURATION_S},
    {0},
};

/* In pieces, as two more whole columns would add a third to a long record's memory. */
static bool write_baseline(const ctg_job *job, const ctg_morphology *morphology, ctg_error *error) {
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
        done = done && ctg_write_trace(job->sink, &piece, columns, CTG_COUNT(columns), error);
        ctg_trace_clear(&piece.trace);
    }
    return done;
}

static bool write_summaries(const ctg_job *job, const ctg_morphology *morphology, double window_s,
                            ctg_error *error) {
    double from_s = morphology->start_s;
    for (size_t window = 1; window == 1 || from_s < morphology->end_s; window++) {
        double to_s = fmin(morphology->start_s + (double)window * window_s, morphology->end_s);
        for (size_t fetus = 0; fetus < morphology->fetuses; fetus++) {
            ctg_assessment assessment = ctg_assess(morphology, fetus, from_s, to_s);
            ctg_assessment_row row = ctg_assessment_fields(job->record, fetus, &assessment);
            if (!ctg_sink_begin(job->sink, job->record, CTG_FIELDS(row.fields), error) ||
                !ctg_sink_row(job->sink, CTG_FIELDS(row.fields), error))
                return false;
        }
        from_s = to_s;
    }
    return true;
}

static bool write_rows(const ctg_job *job, const ctg_morphology *morphology, ctg_error *error) {
    const events_settings *settings = job->options;
    if (settings->shared.summary || !isnan(settings->window_s))
        return write_summaries(job, morphology, settings->window_s, error);
    return settings->baseline
               ? write_baseline(job, morphology, error)
               : ctg_write_events(job->sink, job->record, &morphology->events, error);
}

static bool analyse(ctg_job *job, ctg_error *error) {
    const events_settings *settings = job->options;
    ctg_morphology morphology;
    bool done = ctg_derive_morphology(job->record, &job->analysis, CTG_TRACE, &settings->morphology,
                                      &morphology, error) &&
                write_rows(job, &morphology, error);
    if (done && settings->shared.needs_summary) {
        ctg_assessment assessment = ctg_assess(&morphology, 0, -INFINITY, INFINITY);
        ctg_assessment_row summary = ctg_assessment_fields(job->record, 0, &assessment);
        ctg_sink_end(job->sink, job->record, CTG_FIELDS(summary.fields));
    } else if (done) {
        ctg_sink_end(job->sink, job->record, CTG_NO_FIELDS);
    }
    ctg_morphology_clear(&morphology);
    return done;
}

static bool settle(void *opaque, ctg_error *error) {
    events_settings *settings = opaque;
    ctg_morphology_settle(&settings->shared, &settings->morphology);
    if (settings->baseline && (settings->shared.summary || !isnan(settings->window_s)))
        return CTG_FAIL(error, "`baseline` prints the trace; leave out `summary` and `window`");
    if (settings->shared.analysis.subject == CTG_ADULT)
        return CTG_FAIL(error, "these rules are for a fetus; leave out `subject=adult`");
    return ctg_morphology_check(&settings->morphology, error);
}

static size_t describe(void *opaque, ctg_option_group *groups) {
    events_settings *settings = opaque;
    settings->morphology = ctg_morphology_defaults();
    settings->window_s = NAN;
    groups[0] = (ctg_option_group){"Analysis", options, settings, false};
    groups[1] = ctg_morphology_group(&settings->morphology);
    groups[2] = ctg_episode_group(&settings->morphology.episodes);
    return 3;
}

const ctg_definition ctg_events_definition = {
    .name = "events",
    .purpose = "Finds the baseline, accelerations, decelerations and contractions of a trace or "
               "recording. Its categories and its grade are no diagnosis.",
    .options_size = sizeof(events_settings),
    .describe = describe,
    .settle = settle,
    .analyse = analyse,
};
