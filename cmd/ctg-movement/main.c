/* ctg-movement: fetal movements, and the heart's response to them. */
#include <math.h>

#include "cmd/common/batch.h"
#include "cmd/common/movement.h"
#include "cmd/ctg-movement/hearts.h"
#include "core/array.h"
#include "formats/tables/rows.h"

typedef struct {
    cli_settings shared;
    cli_movement_settings movement;
    ctg_switch response;
    cli_list stimulus_lists;
    const char *heart_path, *heart_source, *heart_channels;

    double *stimuli_s;
    size_t stimulus_count, stimulus_capacity;
    heart_file *hearts;
} movement_settings;

#define MEMBER(name) offsetof(movement_settings, name)

static const cli_option options[] = {
    {"source", CLI_TEXT, MEMBER(shared.source), "NAME",
     .help = "array, abdominal, doppler, accel or marker. Without it, labels decide"},
    {"response", CLI_SWITCH, MEMBER(response),
     .help = "print the heart's response to each movement; off spares --summary the heart"},
    {"stimulus", CLI_LIST, MEMBER(stimulus_lists), "TIMES",
     .help = "the response to these times, with commas between, and not to the movements"},
    {"heart", CLI_TEXT, MEMBER(heart_path), "FILE",
     .help = "take the heart from this recording, beats or trace, on the same clock",
     .is_input = true},
    {"heart-source", CLI_TEXT, MEMBER(heart_source), "NAME",
     .help = "its --source, as for ctg-fhr"},
    {"heart-channels", CLI_TEXT, MEMBER(heart_channels), "LIST", .help = "its --channels"},
    {"live", CLI_FLAG, MEMBER(shared.analysis.live),
     .help = "follow a pipe or FIFO, and print each event once it is over"},
    {0},
};

/* One record in progress. */
typedef struct {
    cli_job *job;
    ctg_movement *movement;
    size_t written;
} record_state;

static bool wants_responses(const movement_settings *settings) {
    return settings->response == CTG_ON ||
           (settings->response == CTG_AUTO && settings->shared.summary &&
            !settings->shared.analysis.live);
}

static bool write_new_events(void *context, ctg_error *error) {
    record_state *state = context;
    ctg_events news = *ctg_movement_events(state->movement);
    news.items += state->written;
    news.count -= state->written;
    state->written += news.count;
    return ctg_write_events(state->job->table, state->job->record, &news, error) &&
           (!state->job->analysis.live || cli_job_flush(state->job, error));
}

static bool start(cli_job *job, ctg_error *error) {
    const movement_settings *settings = job->options;
    record_state *state = job->state = ctg_allocate(1, sizeof *state, error);
    if (!state)
        return false;
    bool is_streamed = job->analysis.live && !settings->shared.summary;
    state->job = job;
    state->movement = ctg_movement_new(&settings->movement.options,
                                       is_streamed ? write_new_events : NULL, state, error);
    return state->movement != NULL;
}

static void stop(record_state *state) {
    if (state)
        ctg_movement_free(state->movement);
    free(state);
}

static bool write_responses(const cli_job *job, const ctg_responses *responses, ctg_error *error) {
    const movement_settings *settings = job->options;
    const char *kind = settings->stimulus_count > 0 ? "stimulus" : "movement";
    cli_response_row row = cli_response_fields(job->record->name, kind, &(ctg_response){0});
    bool done = ctg_table_begin(job->table, job->record, CTG_FIELDS(row.fields), error);
    for (size_t i = 0; done && i < responses->count; i++) {
        row = cli_response_fields(job->record->name, kind, &responses->items[i]);
        done = ctg_table_row(job->table, CTG_FIELDS(row.fields), error);
    }
    return done;
}

/* Leaves `responses->items` NULL if a summary can do without them. */
static bool find_responses(const cli_job *job, ctg_responses *responses, ctg_error *error) {
    const movement_settings *settings = job->options;
    const record_state *state = job->state;
    ctg_record *record = job->record;
    const ctg_record *heart =
        settings->heart_path ? heart_file_find(settings->hearts, record->name, error) : record;
    if (heart && !(heart->kinds & CTG_TRACE) && settings->response != CTG_ON) {
        ctg_warn(&record->warnings,
                 "holds no fetal heart rate, so the response is left empty; give "
                 "--heart or --no-response");
        return true;
    }
    return heart &&
           ctg_measure_responses(ctg_movement_events(state->movement), settings->stimuli_s,
                                 settings->stimulus_count, heart, &settings->movement.response,
                                 responses, &record->warnings, error);
}

/* `summary` is NULL if the record shows no movement. */
static bool write_record(const cli_job *job, const ctg_movement_summary *summary,
                         ctg_error *error) {
    const movement_settings *settings = job->options;
    ctg_responses responses = {0};
    if (wants_responses(settings) && !find_responses(job, &responses, error))
        return false;
    cli_movement_row row =
        cli_movement_fields(job->record->name, summary, responses.items ? &responses : NULL);
    bool done;
    if (settings->shared.summary) {
        done = ctg_table_single(job->table, job->record, CTG_FIELDS(row.fields), error);
    } else {
        done = responses.items ? write_responses(job, &responses, error)
                               : write_new_events(job->state, error);
        if (done)
            ctg_table_end(job->table, job->record, CTG_FIELDS(row.fields));
    }
    ctg_responses_clear(&responses);
    return done;
}

static bool take_record(cli_job *job, ctg_error *error) {
    const movement_settings *settings = job->options;
    const record_state *state = job->state;
    return ctg_movement_read(state->movement, job->record, &job->analysis,
                             wants_responses(settings) && !settings->heart_path, error);
}

static bool end_record(const cli_job *job, ctg_error *error) {
    const record_state *state = job->state;
    ctg_movement_summary summary;
    return ctg_movement_finish(state->movement, &summary, &job->record->warnings, error) &&
           write_record(job, &summary, error);
}

/* The response to a stimulus needs only a heart. */
static bool take_heart_alone(const cli_job *job, ctg_error *error) {
    const movement_settings *settings = job->options;
    ctg_warn(&job->record->warnings, "nothing here shows movement, so a rest may hold some");
    return (settings->heart_path || derive_heart(job->record, &job->analysis, error)) &&
           write_record(job, NULL, error);
}

static bool analyse(cli_job *job, ctg_error *error) {
    const movement_settings *settings = job->options;
    const ctg_movement_options *movement = &settings->movement.options;
    bool has_heart_alone = settings->stimulus_count > 0 && movement->source == CTG_MOVEMENT_AUTO &&
                           !ctg_movement_source_of(job->record, &job->analysis, movement, NULL);
    bool done =
        start(job, error) && (has_heart_alone ? take_heart_alone(job, error)
                                              : take_record(job, error) && end_record(job, error));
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

static bool parse_stimuli(movement_settings *settings, const char *list, ctg_error *error) {
    do {
        char word[32];
        size_t length = strcspn(list, ",");
        snprintf(word, sizeof word, "%.*s", (int)length, list);
        double time_s = length < sizeof word ? cli_parse_time(word) : NAN;
        if (!(time_s >= 0))
            return CTG_FAIL(error, "--stimulus: '%s' is not a time; give seconds or h:mm:ss", word);
        if (!CTG_RESERVE(settings->stimuli_s, settings->stimulus_capacity,
                         settings->stimulus_count + 1, error))
            return false;
        settings->stimuli_s[settings->stimulus_count++] = time_s;
        list += length;
    } while (*list++);
    return true;
}

static bool settle(movement_settings *settings, ctg_error *error) {
    cli_settings *shared = &settings->shared;
    for (size_t i = 0; i < settings->stimulus_lists.count; i++)
        if (!parse_stimuli(settings, settings->stimulus_lists.items[i], error))
            return false;
    if (settings->stimulus_count > 0 && settings->response == CTG_AUTO)
        settings->response = CTG_ON;
    if (shared->analysis.live && settings->response == CTG_ON)
        return CTG_FAIL(error, "a response needs the whole record; leave out --live");
    if ((settings->heart_path || settings->stimulus_count > 0) && !wants_responses(settings))
        return CTG_FAIL(error, "--heart and --stimulus are for the response; give --response");
    if ((settings->heart_source || settings->heart_channels) && !settings->heart_path)
        return CTG_FAIL(error, "--heart-source and --heart-channels need --heart");
    return cli_movement_settle(&settings->movement, &shared->analysis, error);
}

static bool read_hearts(const movement_settings *settings) {
    ctg_analysis analysis = settings->shared.analysis;
    analysis.source = settings->heart_source;
    analysis.channels = settings->heart_channels;
    analysis.threads = settings->shared.jobs;
    return !settings->heart_path ||
           heart_file_read(settings->hearts, settings->heart_path, &analysis, &settings->shared);
}

int main(int argc, char **argv) {
    heart_file hearts = {0};
    movement_settings settings = {.shared = cli_default_settings(),
                                  .movement = cli_movement_default_settings(),
                                  .hearts = &hearts};
    cli_settings *shared = &settings.shared;
    const cli_group groups[] = {
        {"Analysis", options, &settings, false},
        cli_movement_group(&settings.movement),
        cli_heart_group(shared),
        cli_input_group(shared),
        cli_output_group(shared),
        cli_running_group(shared),
        cli_cohort_group(shared),
    };
    const cli_command command = {
        "ctg-movement", "[FILE...]",
        "Finds fetal movements, and measures the heart's response to them. "
        "Its accuracy is known from simulation alone. With no FILE, or "
        "with -, reads standard input.",
        groups, CTG_COUNT(groups)};
    shared->redefined = " source ";
    int status;
    if (!cli_start(&command, shared, argc, argv, &status))
        return status;
    ctg_error error;
    if (!settle(&settings, &error))
        status = cli_usage_error(&shared->messages, &error);
    else if (!read_hearts(&settings))
        status = CLI_TROUBLE;
    else
        status =
            cli_run_batch(&command, shared, shared->analysis.live ? follow : analyse, &settings);
    heart_file_clear(&hearts);
    free(settings.stimuli_s);
    return status;
}
