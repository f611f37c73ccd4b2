/* The analysis "fhr": a heart-rate trace, or beats, from a recording. */
#include <math.h>

#include "analysis/definitions.h"
#include "analysis/fhr/fill.h"
#include "analysis/fhr/summary.h"
#include "core/array.h"
#include "core/rows.h"

typedef struct {
    ctg_settings shared;
    bool beats;
    double fill_s; /* NaN if not given. */
} fhr_settings;

static const ctg_option options[] = {
    {"beats", CTG_AS_FLAG, offsetof(fhr_settings, beats),
     .help = "print one row for each heartbeat instead of a trace"},
    {"method", CTG_AS_TEXT, offsetof(fhr_settings, shared.analysis.method), "NAME",
     .help = "by source, the default first. doppler: track, acf, pitch; abdominal: separate; ecg: "
             "match, peak; sound: track; pulse: upstroke, acf; trace: monitor"},
    {"live", CTG_AS_FLAG, offsetof(fhr_settings, shared.analysis.live),
     .help = "follow a pipe or FIFO, and print each row as soon as it is known"},
    {"fill", CTG_AS_TIME, offsetof(fhr_settings, fill_s), "TIME",
     "bridge gaps up to this long by a straight line, and mark their rows in the column filled",
     .max = 3600},
    {0},
};

static bool has_summary(const fhr_settings *settings) {
    return settings->shared.summary || settings->shared.needs_summary;
}

static unsigned wanted_kinds(const fhr_settings *settings) {
    bool lists_beats = settings->beats && !settings->shared.summary;
    return (lists_beats ? CTG_BEATS : CTG_TRACE) | (has_summary(settings) ? CTG_TRACE : 0);
}

static bool write_filled(const ctg_job *job, double longest_s, ctg_error *error) {
    double *filled = ctg_fill_gaps(&job->record->trace, longest_s, error);
    bool done = filled && ctg_write_filled_trace(job->sink, job->record, filled, error);
    free(filled);
    return done;
}

static bool write_rows(const ctg_job *job, ctg_error *error) {
    const fhr_settings *settings = job->options;
    if (settings->shared.summary)
        return true;
    if (!isnan(settings->fill_s))
        return write_filled(job, settings->fill_s, error);
    return settings->beats ? ctg_write_beats(job->sink, job->record, error)
                           : ctg_write_trace(job->sink, job->record, NULL, 0, error);
}

static bool end_record(const ctg_job *job, const ctg_fhr_summary *summary, ctg_error *error) {
    if (job->settings->summary)
        return ctg_sink_single(job->sink, job->record, CTG_FIELDS(summary->fields), error);
    ctg_sink_end(job->sink, job->record, CTG_FIELDS(summary->fields));
    return true;
}

static bool analyse(ctg_job *job, ctg_error *error) {
    const fhr_settings *settings = job->options;
    ctg_fhr_summary summary = {0};
    return ctg_derive(job->record, &job->analysis, wanted_kinds(settings), error) &&
           (!has_summary(settings) ||
            ctg_fhr_summarise_rows(job->record, 0, job->record->trace.count, &summary, error)) &&
           write_rows(job, error) && end_record(job, &summary, error);
}

static bool pass_on(void *context, const ctg_record *record, ctg_error *error) {
    ctg_job *job = context;
    ctg_fhr_tally_add(job->state, &record->trace);
    return write_rows(job, error) && ctg_job_flush(job, error);
}

static bool follow(ctg_job *job, ctg_error *error) {
    if (!job->is_over) {
        if (!job->state)
            job->state = ctg_allocate(1, sizeof(ctg_fhr_tally), error);
        return job->state && ctg_follow(job->record, &job->analysis, wanted_kinds(job->options),
                                        pass_on, job, error);
    }
    bool done = true;
    if (!job->has_failed) {
        ctg_fhr_summary summary = ctg_fhr_tally_summary(job->state, job->record);
        done = end_record(job, &summary, error) && ctg_job_flush(job, error);
    }
    free(job->state);
    return done;
}

static bool settle(void *opaque, ctg_error *error) {
    const fhr_settings *settings = opaque;
    return isnan(settings->fill_s) ||
           !(settings->beats || settings->shared.summary || settings->shared.analysis.live) ||
           CTG_FAIL(
               error,
               "`fill` is for the rows of a whole trace; leave out `beats`, `summary` and `live`");
}

static size_t describe(void *opaque, ctg_option_group *groups) {
    fhr_settings *settings = opaque;
    settings->fill_s = NAN;
    groups[0] = (ctg_option_group){"Analysis", options, settings, false};
    return 1;
}

const ctg_definition ctg_fhr_definition = {
    .name = "fhr",
    .purpose = "Finds the heart rate in recordings and prints it four times a second.",
    .options_size = sizeof(fhr_settings),
    .describe = describe,
    .settle = settle,
    .analyse = analyse,
    .follow = follow,
};
