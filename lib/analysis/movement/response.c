/* The heart at rest and after each movement or stimulus. */
#include <math.h>

#include "analysis/movement/event_counter.h"
#include "core/array.h"
#include "ctg/movement.h"

static const double LEAST_KNOWN = 0.6; /* Of a window. */
/* An acceleration's foot is hard to place, and a press comes late, so it may seem to start first.
 */
static const double EARLIEST_S = -10, LATEST_S = 15; /* From the movement's start, and its end. */

typedef struct {
    double start_s, end_s;
} span;

typedef struct {
    const ctg_response_options *options;
    const ctg_trace *trace;
    ctg_hrv *hrv;
    bool has_beats;
    ctg_morphology morphology;
    size_t next_event;
    span *busy; /* The times that are no rest, in order and apart. */
    size_t busy_count;
} survey;

ctg_response_options ctg_response_defaults(void) {
    ctg_response_options options = {30, 600, ctg_hrv_defaults(CTG_FETAL),
                                    ctg_morphology_defaults()};
    options.hrv.measures = CTG_HRV_TIME;
    options.morphology.contractions = CTG_UTERINE_NONE;
    return options;
}

static int by_start(const void *left, const void *right) {
    const span *a = left, *b = right;
    if (a->start_s != b->start_s)
        return a->start_s < b->start_s ? -1 : 1;
    return (a->end_s > b->end_s) - (a->end_s < b->end_s);
}

static void add_busy(survey *heart, double start_s, double end_s) {
    heart->busy[heart->busy_count++] = (span){start_s, end_s};
}

/* The heart is still answering for a window after a movement. Where none could be seen, or before
 * the detector for them began, there may have been one. */
static void find_busy(survey *heart, const ctg_events *events, const double *stimuli_s,
                      size_t stimulus_count) {
    double window_s = heart->options->window_s;
    for (size_t i = 0; i < stimulus_count; i++)
        add_busy(heart, stimuli_s[i], stimuli_s[i] + window_s);
    for (size_t i = 0; i < events->count; i++) {
        const ctg_event *event = &events->items[i];
        ctg_movement_span_kind kind = ctg_movement_span_kind_named(event->kind);
        if (kind != CTG_SPAN_KINDS)
            add_busy(heart, event->start_s,
                     event->end_s + (kind == CTG_SPAN_MOVEMENT ? window_s : 0));
        else if (strcmp(event->kind, "recording") == 0)
            add_busy(heart, -INFINITY, event->start_s);
    }
    qsort(heart->busy, heart->busy_count, sizeof *heart->busy, by_start);
    size_t kept = 0;
    for (size_t i = 0; i < heart->busy_count; i++) {
        if (kept > 0 && heart->busy[i].start_s <= heart->busy[kept - 1].end_s)
            heart->busy[kept - 1].end_s = fmax(heart->busy[kept - 1].end_s, heart->busy[i].end_s);
        else
            heart->busy[kept++] = heart->busy[i];
    }
    heart->busy_count = kept;
}

/* The start of the last whole window of rest before `onset_s`, or NaN. */
static double rest_before(const survey *heart, double onset_s) {
    double window_s = heart->options->window_s, end_s = onset_s;
    size_t low = 0, high = heart->busy_count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (heart->busy[middle].start_s < onset_s)
            low = middle + 1;
        else
            high = middle;
    }
    for (; low > 0 && heart->busy[low - 1].end_s > end_s - window_s; low--)
        end_s = heart->busy[low - 1].start_s;
    bool is_in_reach =
        onset_s - end_s <= heart->options->search_s && end_s - window_s >= heart->trace->start_s;
    return is_in_reach ? end_s - window_s : NAN;
}

static double known_share(const ctg_trace *trace, double from_s, double to_s) {
    double first = ceil((from_s - trace->start_s) * CTG_TRACE_HZ);
    double end = ceil((to_s - trace->start_s) * CTG_TRACE_HZ), known = 0;
    double count = (double)trace->count;
    for (size_t i = (size_t)fmin(fmax(first, 0), count); (double)i < fmin(end, count); i++)
        known += trace->status[i] == CTG_STATUS_OK;
    return known / (end - first);
}

/* The windows must be of equal length, so one that the record cuts short is not measured. */
static bool measure_window(survey *heart, double start_s, ctg_heart_state *state,
                           ctg_error *error) {
    const double slack_s = 1; /* A trace made of beats ends at the last one. */
    const ctg_trace *trace = heart->trace;
    double end_s = start_s + heart->options->window_s;
    *state = (ctg_heart_state){NAN, NAN, NAN};
    if (!(start_s >= trace->start_s) ||
        end_s > trace->start_s + (double)trace->count / CTG_TRACE_HZ + slack_s)
        return true;
    ctg_hrv_result result;
    if (!ctg_hrv_measure(heart->hrv, start_s, end_s, &result, error))
        return false;
    if (!(result.lost_pct + fmax(result.rejected_pct, 0) <= 100 * (1 - LEAST_KNOWN)))
        return true;
    state->fhr_bpm = result.mean_bpm;
    if (heart->has_beats) {
        state->sdnn_ms = result.sdnn_ms;
        state->rmssd_ms = result.rmssd_ms;
    }
    return true;
}

static void find_acceleration(survey *heart, ctg_response *response) {
    const ctg_events *events = &heart->morphology.events;
    while (heart->next_event < events->count &&
           events->items[heart->next_event].start_s < response->start_s + EARLIEST_S)
        heart->next_event++;
    double latest_s = response->end_s + LATEST_S;
    for (size_t i = heart->next_event; i < events->count && events->items[i].start_s <= latest_s;
         i++) {
        const ctg_event *event = &events->items[i];
        if (strcmp(event->kind, "acceleration") == 0 && event->measures[CTG_EVENT_FETUS] == 1 &&
            event->measures[CTG_EVENT_PEAK_S] > response->start_s) {
            response->accelerated = 1;
            response->acceleration_s = event->start_s;
            response->acceleration_bpm = event->measures[CTG_EVENT_AMPLITUDE_BPM];
            return;
        }
    }
    double end_s = latest_s + LATEST_S;
    bool has_baseline =
        !isnan(ctg_assess(&heart->morphology, 0, response->start_s, end_s).accelerations);
    bool can_tell =
        has_baseline && known_share(heart->trace, response->start_s, end_s) >= LEAST_KNOWN;
    response->accelerated = can_tell ? 0 : NAN;
}

static bool measure(survey *heart, span cause, ctg_response *response, ctg_error *error) {
    *response = (ctg_response){.start_s = cause.start_s,
                               .end_s = cause.end_s,
                               .rest_start_s = rest_before(heart, cause.start_s),
                               .acceleration_s = NAN,
                               .acceleration_bpm = NAN};
    find_acceleration(heart, response);
    return measure_window(heart, response->rest_start_s, &response->rest, error) &&
           measure_window(heart, cause.start_s, &response->after, error);
}

static size_t list_causes(const ctg_events *events, const double *stimuli_s, size_t stimulus_count,
                          span *causes) {
    size_t count = 0;
    for (; count < stimulus_count; count++)
        causes[count] = (span){stimuli_s[count], stimuli_s[count]};
    for (size_t i = 0; stimulus_count == 0 && i < events->count; i++)
        if (ctg_movement_span_kind_named(events->items[i].kind) == CTG_SPAN_MOVEMENT)
            causes[count++] = (span){events->items[i].start_s, events->items[i].end_s};
    qsort(causes, count, sizeof *causes, by_start);
    return count;
}

static bool check(const double *stimuli_s, size_t count, const ctg_record *heart,
                  const ctg_response_options *options, ctg_error *error) {
    for (size_t i = 0; i < count; i++)
        if (!(stimuli_s[i] >= 0 && stimuli_s[i] < INFINITY))
            return CTG_FAIL(error, "a stimulus is at %g s; times count from 0", stimuli_s[i]);
    if (!(options->window_s >= 5 && options->window_s <= 3600 && options->search_s >= 0))
        return CTG_FAIL(error, "a response's window must be from 5 to 3600 s, and its search for "
                               "rest 0 or more");
    return heart->kinds & CTG_TRACE || CTG_FAIL(error, "holds no fetal heart rate; give `heart`");
}

void ctg_responses_clear(ctg_responses *responses) {
    free(responses->items);
    *responses = (ctg_responses){0};
}

bool ctg_measure_responses(const ctg_events *events, const double *stimuli_s, size_t stimulus_count,
                           const ctg_record *heart, const ctg_response_options *options,
                           ctg_responses *responses, ctg_warnings *warnings, ctg_error *error) {
    *responses = (ctg_responses){0};
    if (!check(stimuli_s, stimulus_count, heart, options, error))
        return false;
    size_t most = events->count + stimulus_count;
    survey found = {
        .options = options, .trace = &heart->trace, .has_beats = heart->kinds & CTG_BEATS};
    span *causes = ctg_allocate(most, sizeof *causes, error);
    found.busy = ctg_allocate(most, sizeof *found.busy, error);
    responses->items = ctg_allocate(most, sizeof *responses->items, error);
    found.hrv = ctg_hrv_new(heart, &options->hrv, NULL, error);
    bool done =
        causes && found.busy && responses->items && found.hrv &&
        ctg_find_morphology(&heart->trace, &options->morphology, &found.morphology, NULL, error);
    if (done) {
        find_busy(&found, events, stimuli_s, stimulus_count);
        responses->count = list_causes(events, stimuli_s, stimulus_count, causes);
    }
    for (size_t i = 0; done && i < responses->count; i++)
        done = measure(&found, causes[i], &responses->items[i], error);
    if (done && !found.has_beats)
        ctg_warn(warnings, "a trace holds no beat times, so there is no SDNN or RMSSD");
    if (!done)
        ctg_responses_clear(responses);
    ctg_morphology_clear(&found.morphology);
    ctg_hrv_free(found.hrv);
    free(found.busy);
    free(causes);
    return done;
}

static void add_pair(double rest, double after, double *rest_sum, double *after_sum,
                     double *count) {
    if (isnan(rest) || isnan(after))
        return;
    *rest_sum += rest;
    *after_sum += after;
    ++*count;
}

static ctg_heart_state mean_of(ctg_heart_state sum, ctg_heart_state count) {
    return (ctg_heart_state){sum.fhr_bpm / count.fhr_bpm, sum.sdnn_ms / count.sdnn_ms,
                             sum.rmssd_ms / count.rmssd_ms};
}

ctg_pooled_response ctg_pool_responses(const ctg_responses *responses) {
    ctg_heart_state rest = {0}, after = {0}, count = {0};
    size_t judged = 0, accelerated = 0;
    for (size_t i = 0; i < responses->count; i++) {
        const ctg_response *one = &responses->items[i];
        add_pair(one->rest.fhr_bpm, one->after.fhr_bpm, &rest.fhr_bpm, &after.fhr_bpm,
                 &count.fhr_bpm);
        add_pair(one->rest.sdnn_ms, one->after.sdnn_ms, &rest.sdnn_ms, &after.sdnn_ms,
                 &count.sdnn_ms);
        add_pair(one->rest.rmssd_ms, one->after.rmssd_ms, &rest.rmssd_ms, &after.rmssd_ms,
                 &count.rmssd_ms);
        judged += isnan(one->accelerated) ? 0U : 1U;
        accelerated += one->accelerated == 1 ? 1U : 0U;
    }
    return (ctg_pooled_response){(size_t)count.fhr_bpm, mean_of(rest, count), mean_of(after, count),
                                 judged, judged ? 100 * (double)accelerated / (double)judged : NAN};
}
