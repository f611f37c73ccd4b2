/* ctg-arrhythmia: premature beats, pauses, and fast, slow and irregular rhythm. */
#include <math.h>

#include "cmd/common/batch.h"
#include "cmd/common/rhythm_options.h"
#include "core/array.h"
#include "formats/tables/rows.h"

typedef struct {
    cli_settings shared;
    ctg_rhythm_options rhythm;
} arrhythmia_settings;

#define MEMBER(name) offsetof(arrhythmia_settings, rhythm.name)

static const cli_option options[] = {
    {"method", CLI_CHOICE, MEMBER(method), "timing|root2",
     .help = "root2 is the classic rule, and reports irregular groups of four intervals alone"},
    {"min-quality", CLI_NUMBER, MEMBER(min_quality), "SHARE",
     "beats and rows of lower quality are signal loss", .max = 1},
    {"trust-beats", CLI_FLAG, MEMBER(trust_beats),
     .help = "no beat is missed or false, as in verified annotations"},
    {"premature-score", CLI_NUMBER, MEMBER(premature_score), "SHARE",
     "score from which a beat is premature", .min = 0.01, .max = 1},
    {"run-share", CLI_NUMBER, MEMBER(run_share), "SHARE",
     "a run lasts while intervals are under this share of the usual one", .max = 1},
    {"run-beats", CLI_INTEGER, MEMBER(run_beats), "BEATS", "premature beats that make a run",
     .min = 3, .max = 1000},
    {"pattern-beats", CLI_INTEGER, MEMBER(pattern_beats), "BEATS",
     "premature beats that make bigeminy or trigeminy", .min = 2, .max = 1000},
    {"pause-ratio", CLI_NUMBER, MEMBER(pause_ratio), "RATIO",
     "a pause is longer than this many usual intervals", .min = 1.2, .max = 100},
    {"max-pause", CLI_TIME, MEMBER(max_pause_s), "TIME",
     "a longer interval is signal loss [5; 10 for an adult]", .min = 0.5, .max = 600},
    {"irregular-share", CLI_NUMBER, MEMBER(irregular_share), "SHARE",
     "by which most intervals of an irregular rhythm differ", .min = 0.01, .max = 1},
    {"irregular-beats", CLI_INTEGER, MEMBER(irregular_beats), "BEATS", "beats that it needs",
     .min = 2, .max = 100000},
    {"frequent", CLI_NUMBER, MEMBER(frequent_pct), "PERCENT",
     "burden from which ectopy is labelled frequent", .max = 100},
    {"root2-beats", CLI_INTEGER, MEMBER(root2_beats), "BEATS", "method root2: intervals in a mean",
     .min = 1, .max = 1000},
    {"root2-step", CLI_INTEGER, MEMBER(root2_step), "MEANS",
     "method root2: from one group to the next; 4 leaves no overlap", .min = 1, .max = 4},
    {"live", CLI_FLAG, offsetof(arrhythmia_settings, shared.analysis.live),
     .help = "follow a pipe or FIFO, and print each event once it is over"},
    {0},
};

/* One record in progress. */
typedef struct {
    ctg_rhythm *rhythm;
    ctg_events events; /* Not yet written. */
    bool is_trace;
} record_state;

static bool start(cli_job *job, ctg_error *error) {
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

static bool write_events(const cli_job *job, ctg_error *error) {
    record_state *state = job->state;
    if (job->settings->summary)
        return true;
    if (!job->analysis.live)
        ctg_events_sort(&state->events);
    bool done = ctg_write_events(job->table, job->record, &state->events, error);
    ctg_events_crop(&state->events, INFINITY, INFINITY);
    return done;
}

static bool take_piece(void *context, const ctg_record *record, ctg_error *error) {
    cli_job *job = context;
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
                                         "give its channel with --channels");
    return !job->analysis.live || (write_events(job, error) && cli_job_flush(job, error));
}

/* Where there are beats the rates come from them too, as they must when only beats are piped in. */
static bool take_record(cli_job *job, ctg_error *error) {
    record_state *state = job->state;
    unsigned kinds = ctg_available_kinds(job->record, &job->analysis, error);
    state->is_trace = !(kinds & CTG_BEATS);
    return kinds && ctg_follow(job->record, &job->analysis, state->is_trace ? CTG_TRACE : CTG_BEATS,
                               take_piece, job, error);
}

static bool end_record(const cli_job *job, ctg_error *error) {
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
        return ctg_table_single(job->table, job->record, CTG_FIELDS(fields), error);
    ctg_table_end(job->table, job->record, CTG_FIELDS(fields));
    return true;
}

static bool analyse(cli_job *job, ctg_error *error) {
    bool done = start(job, error) && take_record(job, error) && end_record(job, error);
    stop(job->state);
    return done;
}

static bool follow(cli_job *job, ctg_error *error) {
    if (!job->is_over)
        return (job->state || start(job, error)) && take_record(job, error);
    bool done = job->has_failed || (end_record(job, error) && cli_job_flush(job, error));
    stop(job->state);
    return done;
}

static bool settle(arrhythmia_settings *settings, ctg_error *error) {
    ctg_subject subject = settings->shared.analysis.subject;
    cli_settle_episodes(&settings->rhythm.episodes, subject);
    if (isnan(settings->rhythm.max_pause_s))
        settings->rhythm.max_pause_s = ctg_rhythm_defaults(subject).max_pause_s;
    return ctg_rhythm_check(&settings->rhythm, error);
}

int main(int argc, char **argv) {
    arrhythmia_settings settings = {cli_default_settings(), ctg_rhythm_defaults(CTG_FETAL)};
    settings.rhythm.max_pause_s = NAN;
    cli_settings *shared = &settings.shared;
    const cli_group groups[] = {
        {"Rhythm", options, &settings, false},
        cli_episode_group(&settings.rhythm.episodes),
        cli_heart_group(shared),
        cli_input_group(shared),
        cli_output_group(shared),
        cli_running_group(shared),
        cli_cohort_group(shared),
    };
    const cli_command command = {"ctg-arrhythmia", "[FILE...]",
                                 "Finds premature beats, pauses, and fast, slow and irregular "
                                 "rhythm in recordings, beats or "
                                 "traces. With no FILE, or with -, reads standard input.",
                                 groups, CTG_COUNT(groups)};
    int status;
    if (!cli_start(&command, shared, argc, argv, &status))
        return status;
    ctg_error error;
    if (!settle(&settings, &error))
        return cli_usage_error(&shared->messages, &error);
    return cli_run_batch(&command, shared, shared->analysis.live ? follow : analyse, &settings);
}
