#include "analysis/movement/event_counter.h"

#include <math.h>
#include <stdio.h>

#include "core/array.h"

static const double HOUR_S = 3600;
static const char *const KIND_NAMES[] = {"movement", "maternal_motion", "signal_loss"};
static const char *const MEASURE_NAMES[] = {"duration_s",  "interval_s", "intensity",
                                            "speed_per_s", "above_s",    "qrs_change"};
_Static_assert(CTG_COUNT(MEASURE_NAMES) == CTG_MOVEMENT_MEASURES, "each measure has a name");

ctg_movement_span_kind ctg_movement_span_kind_named(const char *name) {
    ctg_movement_span_kind kind = 0;
    while (kind < CTG_SPAN_KINDS && strcmp(name, KIND_NAMES[kind]) != 0)
        kind++;
    return kind;
}

ctg_movement_span ctg_movement_span_of(ctg_movement_span_kind kind, const char *type,
                                       double start_s, double end_s) {
    ctg_movement_span span = {.kind = kind, .start_s = start_s, .end_s = end_s};
    snprintf(span.type, sizeof span.type, "%s", type ? type : "");
    for (size_t m = 0; m < CTG_MOVEMENT_MEASURES; m++)
        span.measures[m] = NAN;
    return span;
}

bool ctg_counter_init(ctg_movement_counter *counter, const ctg_movement_options *options,
                      ctg_error *error) {
    *counter = (ctg_movement_counter){.alert_count = (size_t)options->alert_count,
                                      .alert_s = options->alert_s,
                                      .start_s = NAN,
                                      .now_s = NAN,
                                      .last_onset_s = NAN,
                                      .first_alert_s = NAN};
    for (size_t m = 0; m < CTG_MOVEMENT_MEASURES; m++)
        if (ctg_events_measure(&counter->events, MEASURE_NAMES[m], error) < 0)
            return false;
    return true;
}

void ctg_counter_clear(ctg_movement_counter *counter) {
    ctg_events_clear(&counter->events);
    free(counter->onsets_s);
    *counter = (ctg_movement_counter){0};
}

void ctg_counter_start(ctg_movement_counter *counter, double start_s) {
    if (isnan(counter->start_s))
        counter->start_s = counter->now_s = start_s;
}

/* When, on the usable clock, the window will hold too few movements if no more come. */
static double alert_due_s(const ctg_movement_counter *counter) {
    bool has_enough = counter->movements >= counter->alert_count;
    return (has_enough ? counter->onsets_s[counter->movements - counter->alert_count] : 0) +
           counter->alert_s;
}

static bool set_alert(ctg_movement_counter *counter, bool is_alert, double time_s,
                      ctg_error *error) {
    counter->is_alert = is_alert;
    if (isnan(counter->first_alert_s))
        counter->first_alert_s = time_s;
    return ctg_events_add(&counter->events, "reduced_movement", is_alert ? "raised" : "cleared",
                          time_s, time_s, error) != NULL;
}

/* Runs the usable clock up to `time_s`, and adds the time to `spent_s`. */
static bool run_clock(ctg_movement_counter *counter, double time_s, double *spent_s,
                      ctg_error *error) {
    double step_s = fmax(time_s - counter->now_s, 0);
    *spent_s += step_s;
    counter->usable_s += step_s;
    counter->now_s += step_s;
    double overdue_s = counter->usable_s - alert_due_s(counter);
    return counter->is_alert || overdue_s < 0 ||
           set_alert(counter, true, counter->now_s - overdue_s, error);
}

bool ctg_counter_advance(ctg_movement_counter *counter, double time_s, ctg_error *error) {
    bool done = run_clock(counter, time_s, &counter->still_s, error);
    counter->longest_still_s = fmax(counter->longest_still_s, counter->still_s);
    return done;
}

static bool count_movement(ctg_movement_counter *counter, const ctg_movement_span *span,
                           ctg_error *error) {
    if (!CTG_RESERVE(counter->onsets_s, counter->onset_capacity, counter->movements + 1, error))
        return false;
    counter->onsets_s[counter->movements++] = counter->usable_s;
    counter->last_onset_s = span->start_s;
    counter->still_s = 0;
    if (counter->is_alert && alert_due_s(counter) > counter->usable_s &&
        !set_alert(counter, false, span->start_s, error))
        return false;
    return run_clock(counter, span->end_s, &counter->moving_s, error);
}

bool ctg_counter_add(ctg_movement_counter *counter, const ctg_movement_span *span,
                     ctg_error *error) {
    if (!ctg_counter_advance(counter, span->start_s, error))
        return false;
    ctg_event *event = ctg_events_add(&counter->events, KIND_NAMES[span->kind], span->type,
                                      span->start_s, span->end_s, error);
    if (!event)
        return false;
    memcpy(event->measures, span->measures, sizeof span->measures);
    event->measures[CTG_MOVEMENT_DURATION_S] = span->end_s - span->start_s;
    event->measures[CTG_MOVEMENT_INTERVAL_S] =
        span->kind == CTG_SPAN_MOVEMENT ? span->start_s - counter->last_onset_s : NAN;
    if (span->kind == CTG_SPAN_MOVEMENT)
        return count_movement(counter, span, error);

    counter->now_s = fmax(counter->now_s, span->end_s);
    counter->maternal_motions += span->kind == CTG_SPAN_MATERNAL;
    if (span->kind == CTG_SPAN_LOSS) {
        counter->still_s = 0;
        counter->last_onset_s = NAN;
    }
    return true;
}

bool ctg_counter_finish(ctg_movement_counter *counter, ctg_movement_summary *summary,
                        ctg_error *error) {
    ctg_counter_start(counter, 0);
    double usable_s = counter->usable_s > 0 ? counter->usable_s : NAN;
    bool can_tell =
        counter->usable_s >= counter->alert_s || counter->movements >= counter->alert_count;
    *summary = (ctg_movement_summary){
        .duration_s = counter->now_s - counter->start_s,
        .signal_s = counter->usable_s,
        .movements = counter->movements,
        .maternal_motions = counter->maternal_motions,
        .movements_per_hour = HOUR_S * (double)counter->movements / usable_s,
        .moving_pct = 100 * counter->moving_s / usable_s,
        .longest_still_s = isnan(usable_s) ? NAN : counter->longest_still_s,
        .alert = can_tell ? (double)!isnan(counter->first_alert_s) : NAN,
        .alert_s = counter->first_alert_s,
    };
    ctg_event *whole = ctg_events_add(&counter->events, "recording", NULL, counter->start_s,
                                      counter->now_s, error);
    if (whole)
        whole->measures[CTG_MOVEMENT_DURATION_S] = summary->duration_s;
    return whole != NULL;
}
