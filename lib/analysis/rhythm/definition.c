/* The analysis "arrhythmia": premature beats, pauses, and fast, slow and irregular rhythm. */
#include <math.h>

#include "analysis/definitions.h"
#include "analysis/rhythm/episode_options.h"
#include "core/array.h"
#include "core/rows.h"

typedef struct {
    ctg_settings shared;
    ctg_rhythm_options rhythm;
} arrhythmia_settings;

#define MEMBER(name) offsetof(arrhythmia_settings, rhythm.name)

static const ctg_option options[] = {
    {"method", CTG_AS_CHOICE, MEMBER(method), "timing|root2",
     .help = "root2 is the classic rule, and reports irregular groups of four intervals alone"},
    {"min-quality", CTG_AS_NUMBER, MEMBER(min_quality), "SHARE",
     "beats and rows of lower quality are signal loss", .max = 1},
    {"trust-beats", CTG_AS_FLAG, MEMBER(trust_beats),
     .help = "no beat is missed or false, as in verified annotations"},
    {"premature-score", CTG_AS_NUMBER, MEMBER(premature_score), "SHARE",
     "lowest score of a premature beat", .min = 0.01, .max = 1},
    {"run-share", CTG_AS_NUMBER, MEMBER(run_share), "SHARE",
     "a run lasts while intervals are under this share of the usual one", .max = 1},
    {"run-beats", CTG_AS_INTEGER, MEMBER(run_beats), "BEATS", "premature beats that make a run",
     .min = 3, .max = 1000},
    {"pattern-beats", CTG_AS_INTEGER, MEMBER(pattern_beats), "BEATS",
     "premature beats that make bigeminy or trigeminy", .min = 2, .max = 1000},
    {"pause-ratio", CTG_AS_NUMBER, MEMBER(pause_ratio), "RATIO",
     "a pause is longer than this many usual intervals", .min = 1.2, .max = 100},
    {"max-pause", CTG_AS_TIME, MEMBER(max_pause_s), "TIME",
     "a longer interval is signal loss [5; 10 for an adult]", .min = 0.5, .max = 600},
    {"irregular-share", CTG_AS_NUMBER, MEMBER(irregular_share), "SHARE",
     "least change between intervals in an irregular rhythm", .min = 0.01, .max = 1},
    {"irregular-beats", CTG_AS_INTEGER, MEMBER(irregular_beats), "BEATS",
     "least number of beats in an irregular rhythm", .min = 2, .max = 100000},
    {"frequent", CTG_AS_NUMBER, MEMBER(frequent_pct), "PERCENT",
     "lowest burden that is labelled frequent ectopy", .max = 100},
    {"root2-beats", CTG_AS_INTEGER, MEMBER(root2_beats), "BEATS",
     "method root2: intervals in a mean", .min = 1, .max = 1000},
    {"root2-step", CTG_AS_INTEGER, MEMBER(root2_step), "MEANS",
     "method root2: from one group to the next; 4 leaves no overlap", .min = 1, .max = 4},
    {"live", CTG_AS_FLAG, offsetof(arrhythmia_settings, shared.analysis.live),
     .help = "follow a pipe or FIFO, and print each event once it is over"},
    {0},
};

/* One record in progress. */
typedef struct {
    ctg_rhythm *rhythm;
    ctg_events events; /* Not yet written. */
    bool is_trace;
} record_state;

static bool start(ctg_job *job, ctg_error *error) {
    const arrhythmia_settings *settings = job->options;
    record_state *state = job->state = ctg_allocate(1, sizeof *state, error);
    if (!state)
        return false;
    state->rhythm =
        ctg_rhythm_new(&settings->rhythm, settings->shared.summary ? NULL : &state->events, error);
    return state->rhythm != NULL;
}

static void stop(record_state *state) {
    if (!state)
        return;
    ctg_rhythm_free(state->rhythm);
    ctg_events_clear(&state->events);
    free(state);
}

static bool write_events(const ctg_job *job, ctg_error *error) {
    record_state *state = job->state;
    if (job->settings->summary)
        return true;
    if (!job->analysis.live)
        ctg_events_sort(&state->events);
    bool done = ctg_write_events(job->sink, job->record, &state->events, error);
    ctg_events_crop(&state->events, INFINITY, INFINITY);
    return done;
}

static bool take_piece(void *context, const ctg_record *record, ctg_error *error) {
    ctg_job *job = context;
    record_state *state = job->state;
    if (!(state->is_trace ? ctg_rhythm_add_trace(state->rhythm, &record->trace, error)
                          : ctg_rhythm_add_beats(state->rhythm, &record->beats, error)))
        return false;
    if (state->is_trace)
        ctg_warn(&job->record->warnings,
                 "a trace holds no beat times, so only episodes of rate are "
                 "reported, and no premature beats or pauses");
    if (state->is_trace && record->trace.fhr2_bpm)
        ctg_warn(&job->record->warnings, "holds twins, and the first is analysed; for the second, "
                                         "give its channel with `channels`");
    return !job->analysis.live || (write_events(job, error) && ctg_job_flush(job, error));
}

/* Where there are beats the rates come from them too, as they must when only beats are piped in. */
static bool take_record(ctg_job *job, ctg_error *error) {
    record_state *state = job->state;
    unsigned kinds = ctg_available_kinds(job->record, &job->analysis, error);
    state->is_trace = !(kinds & CTG_BEATS);
    return kinds && ctg_follow(job->record, &job->analysis, state->is_trace ? CTG_TRACE : CTG_BEATS,
                               take_piece, job, error);
}

static bool end_record(const ctg_job *job, ctg_error *error) {
    record_state *state = job->state;
    ctg_rhythm_summary summary;
    if (!ctg_rhythm_finish(state->rhythm, &summary, &job->record->warnings, error) ||
        !write_events(job, error))
        return false;
    const ctg_field fields[] = {
        ctg_text("record", job->record->name),
        ctg_text("rhythm", summary.label),
        ctg_text("basis", state->is_trace ? "trace" : "beats"),
        ctg_number("duration_s", summary.duration_s, 2),
        ctg_number("signal_s", summary.signal_s, 2),
        ctg_number("mean_bpm", summary.mean_bpm, 2),
        ctg_number("beats", summary.beats, 0),
        ctg_number("judged_beats", summary.judged_beats, 0),
        ctg_number("premature_beats", summary.premature_beats, 0),
        ctg_number("burden_pct", summary.burden_pct, 3),
        ctg_number("couplets", summary.couplets, 0),
        ctg_number("runs", summary.runs, 0),
        ctg_number("pauses", summary.pauses, 0),
        ctg_number("uncertain", summary.uncertain, 0),
        ctg_number("bigeminy_s", summary.bigeminy_s, 2),
        ctg_number("trigeminy_s", summary.trigeminy_s, 2),
        ctg_number("irregular_s", summary.irregular_s, 2),
        ctg_number("tachycardia_s", summary.tachycardia_s, 2),
        ctg_number("bradycardia_s", summary.bradycardia_s, 2),
        ctg_number("sustained_fall_s", summary.sustained_fall_s, 2),
        ctg_number("tachyarrhythmia_s", summary.tachyarrhythmia_s, 2),
        ctg_number("suspected_block_s", summary.suspected_block_s, 2),
        ctg_number("groups", summary.groups, 0),
        ctg_number("irregular_groups", summary.irregular_groups, 0),
    };
    if (job->settings->summary)
        return ctg_sink_single(job->sink, job->record, CTG_FIELDS(fields), error);
    ctg_sink_end(job->sink, job->record, CTG_FIELDS(fields));
    return true;
}

static bool analyse(ctg_job *job, ctg_error *error) {
    bool done = start(job, error) && take_record(job, error) && end_record(job, error);
    stop(job->state);
    return done;
}

static bool follow(ctg_job *job, ctg_error *error) {
    if (!job->is_over)
        return (job->state || start(job, error)) && take_record(job, error);
    bool done = job->has_failed || (end_record(job, error) && ctg_job_flush(job, error));
    stop(job->state);
    return done;
}

static bool settle(void *opaque, ctg_error *error) {
    arrhythmia_settings *settings = opaque;
    ctg_subject subject = settings->shared.analysis.subject;
    ctg_settle_episodes(&settings->rhythm.episodes, subject);
    if (isnan(settings->rhythm.max_pause_s))
        settings->rhythm.max_pause_s = ctg_rhythm_defaults(subject).max_pause_s;
    return ctg_rhythm_check(&settings->rhythm, error);
}

static size_t describe(void *opaque, ctg_option_group *groups) {
    arrhythmia_settings *settings = opaque;
    settings->rhythm = ctg_rhythm_defaults(CTG_FETAL);
    settings->rhythm.max_pause_s = NAN;
    groups[0] = (ctg_option_group){"Rhythm", options, settings, false};
    groups[1] = ctg_episode_group(&settings->rhythm.episodes);
    return 2;
}

const ctg_definition ctg_arrhythmia_definition = {
    .name = "arrhythmia",
    .purpose = "Finds premature beats, pauses, and fast, slow and irregular rhythm in recordings, "
               "beats or traces.",
    .options_size = sizeof(arrhythmia_settings),
    .describe = describe,
    .settle = settle,
    .analyse = analyse,
    .follow = follow,
};
