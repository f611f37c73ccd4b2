/* The analysis "movement": fetal movements, and the heart's response to them. */
#include <math.h>
#include <stdio.h>

#include "analysis/definitions.h"
#include "analysis/movement/columns.h"
#include "analysis/movement/heart_file.h"
#include "core/array.h"
#include "core/rows.h"

typedef struct {
    ctg_settings shared;
    ctg_movement_settings movement;
    ctg_switch response;
    ctg_text_list stimulus_lists;
    const char *heart_path, *heart_source, *heart_channels;

    double *stimuli_s;
    size_t stimulus_count, stimulus_capacity;
    ctg_heart_file hearts;
} movement_settings;

#define MEMBER(name) offsetof(movement_settings, name)

static const ctg_option options[] = {
    {"source", CTG_AS_TEXT, MEMBER(shared.source), "NAME",
     .help = "array, abdominal, doppler, accel or marker. Without it, labels decide"},
    {"response", CTG_AS_SWITCH, MEMBER(response),
     .help = "print the heart's response to each movement; `no-response` leaves the heart out of "
             "`summary`"},
    {"stimulus", CTG_AS_LIST, MEMBER(stimulus_lists), "TIMES",
     .help = "measure the response to these times, separated by commas, instead of the movements"},
    {"heart", CTG_AS_TEXT, MEMBER(heart_path), "FILE",
     .help = "take the heart from this recording, beats or trace, on the same clock",
     .is_input = true},
    {"heart-source", CTG_AS_TEXT, MEMBER(heart_source), "NAME",
     .help = "its `source`, as for ctg-fhr"},
    {"heart-channels", CTG_AS_TEXT, MEMBER(heart_channels), "LIST", .help = "its `channels`"},
    {"live", CTG_AS_FLAG, MEMBER(shared.analysis.live),
     .help = "follow a pipe or FIFO, and print each event once it is over"},
    {0},
};

/* One record in progress. */
typedef struct {
    ctg_job *job;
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
    return ctg_write_events(state->job->sink, state->job->record, &news, error) &&
           (!state->job->analysis.live || ctg_job_flush(state->job, error));
}

static bool start(ctg_job *job, ctg_error *error) {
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

static bool write_responses(const ctg_job *job, const ctg_responses *responses, ctg_error *error) {
    const movement_settings *settings = job->options;
    const char *kind = settings->stimulus_count > 0 ? "stimulus" : "movement";
    ctg_response_row row = ctg_response_fields(job->record->name, kind, &(ctg_response){0});
    bool done = ctg_sink_begin(job->sink, job->record, CTG_FIELDS(row.fields), error);
    for (size_t i = 0; done && i < responses->count; i++) {
        row = ctg_response_fields(job->record->name, kind, &responses->items[i]);
        done = ctg_sink_row(job->sink, CTG_FIELDS(row.fields), error);
    }
    return done;
}

/* Leaves `responses->items` NULL if a summary can do without them. */
static bool find_responses(const ctg_job *job, ctg_responses *responses, ctg_error *error) {
    const movement_settings *settings = job->options;
    const record_state *state = job->state;
    ctg_record *record = job->record;
    const ctg_record *heart =
        settings->heart_path ? ctg_heart_file_find(&settings->hearts, record->name, error) : record;
    if (heart && !(heart->kinds & CTG_TRACE) && settings->response != CTG_ON) {
        ctg_warn(&record->warnings, "holds no fetal heart rate, so the response is left empty; "
                                    "give `heart` or `no-response`");
        return true;
    }
    return heart &&
           ctg_measure_responses(ctg_movement_events(state->movement), settings->stimuli_s,
                                 settings->stimulus_count, heart, &settings->movement.response,
                                 responses, &record->warnings, error);
}

/* `summary` is NULL if the record shows no movement. */
static bool write_record(const ctg_job *job, const ctg_movement_summary *summary,
                         ctg_error *error) {
    const movement_settings *settings = job->options;
    ctg_responses responses = {0};
    if (wants_responses(settings) && !find_responses(job, &responses, error))
        return false;
    ctg_movement_row row =
        ctg_movement_fields(job->record->name, summary, responses.items ? &responses : NULL);
    bool done;
    if (settings->shared.summary) {
        done = ctg_sink_single(job->sink, job->record, CTG_FIELDS(row.fields), error);
    } else {
        done = responses.items ? write_responses(job, &responses, error)
                               : write_new_events(job->state, error);
        if (done)
            ctg_sink_end(job->sink, job->record, CTG_FIELDS(row.fields));
    }
    ctg_responses_clear(&responses);
    return done;
}

static bool take_record(ctg_job *job, ctg_error *error) {
    const movement_settings *settings = job->options;
    const record_state *state = job->state;
    return ctg_movement_read(state->movement, job->record, &job->analysis,
                             wants_responses(settings) && !settings->heart_path, error);
}

static bool end_record(const ctg_job *job, ctg_error *error) {
    const record_state *state = job->state;
    ctg_movement_summary summary;
    return ctg_movement_finish(state->movement, &summary, &job->record->warnings, error) &&
           write_record(job, &summary, error);
}

/* The response to a stimulus needs only a heart. */
static bool take_heart_alone(const ctg_job *job, ctg_error *error) {
    const movement_settings *settings = job->options;
    ctg_warn(&job->record->warnings, "nothing here shows movement, so a rest may hold some");
    return (settings->heart_path || ctg_derive_heart(job->record, &job->analysis, error)) &&
           write_record(job, NULL, error);
}

static bool analyse(ctg_job *job, ctg_error *error) {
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

static bool follow(ctg_job *job, ctg_error *error) {
    if (!job->is_over)
        return (job->state || start(job, error)) && take_record(job, error);
    bool done = job->has_failed || (end_record(job, error) && ctg_job_flush(job, error));
    stop(job->state);
    return done;
}

static bool parse_stimuli(movement_settings *settings, const char *list, ctg_error *error) {
    do {
        char word[32];
        size_t length = strcspn(list, ",");
        snprintf(word, sizeof word, "%.*s", (int)length, list);
        double time_s = length < sizeof word ? ctg_parse_seconds(word) : NAN;
        if (!(time_s >= 0))
            return CTG_FAIL(error, "`stimulus`: '%s' is not a time; give seconds or h:mm:ss", word);
        if (!CTG_RESERVE(settings->stimuli_s, settings->stimulus_capacity,
                         settings->stimulus_count + 1, error))
            return false;
        settings->stimuli_s[settings->stimulus_count++] = time_s;
        list += length;
    } while (*list++);
    return true;
}

static bool settle(void *opaque, ctg_error *error) {
    movement_settings *settings = opaque;
    ctg_settings *shared = &settings->shared;
    for (size_t i = 0; i < settings->stimulus_lists.count; i++)
        if (!parse_stimuli(settings, settings->stimulus_lists.items[i], error))
            return false;
    if (settings->stimulus_count > 0 && settings->response == CTG_AUTO)
        settings->response = CTG_ON;
    if (shared->analysis.live && settings->response == CTG_ON)
        return CTG_FAIL(error, "a response needs the whole record; leave out `live`");
    if ((settings->heart_path || settings->stimulus_count > 0) && !wants_responses(settings))
        return CTG_FAIL(error, "`heart` and `stimulus` are for the response; give `response`");
    if ((settings->heart_source || settings->heart_channels) && !settings->heart_path)
        return CTG_FAIL(error, "`heart-source` and `heart-channels` need `heart`");
    return ctg_movement_settle(&settings->movement, &shared->analysis, error);
}

static bool prepare(void *opaque) {
    movement_settings *settings = opaque;
    ctg_analysis analysis = settings->shared.analysis;
    analysis.source = settings->heart_source;
    analysis.channels = settings->heart_channels;
    analysis.threads = settings->shared.jobs;
    return !settings->heart_path || ctg_heart_file_read(&settings->hearts, settings->heart_path,
                                                        &analysis, &settings->shared);
}

static void clear(void *opaque) {
    movement_settings *settings = opaque;
    ctg_heart_file_clear(&settings->hearts);
    free(settings->stimuli_s);
}

static size_t describe(void *opaque, ctg_option_group *groups) {
    movement_settings *settings = opaque;
    settings->movement = ctg_movement_default_settings();
    groups[0] = (ctg_option_group){"Analysis", options, settings, false};
    groups[1] = ctg_movement_group(&settings->movement);
    return 2;
}

const ctg_definition ctg_movement_definition = {
    .name = "movement",
    .purpose = "Finds fetal movements, and measures the heart's response to them. Inertial sensors "
               "were tested on one woman, and other signals only with simulated movements.",
    .options_size = sizeof(movement_settings),
    .describe = describe,
    .redefined = " source ",
    .prepare = prepare,
    .settle = settle,
    .analyse = analyse,
    .follow = follow,
    .clear = clear,
};
