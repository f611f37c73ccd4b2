#include "analysis/movement/tally.h"

#include <math.h>
#include <stdio.h>

#include "core/array.h"

static const double HOUR_S = 3600;
static const char *const KIND_NAMES[] = {"movement", "maternal_motion", "signal_loss"};
static const char *const MEASURE_NAMES[] = {"duration_s",  "interval_s", "intensity",
                                            "speed_per_s", "above_s",    "qrs_change"};
_Static_assert(CTG_COUNT(MEASURE_NAMES) == CTG_MOVEMENT_MEASURES, "each measure has a name");

ctg_span_kind ctg_span_kind_named(const char *name) {
    ctg_span_kind kind = 0;
    while (kind < CTG_SPAN_KINDS && strcmp(name, KIND_NAMES[kind]) != 0)
        kind++;
    return kind;
}

ctg_span ctg_span_of(ctg_span_kind kind, const char *type, double start_s, double end_s) {
    ctg_span span = {.kind = kind, .start_s = start_s, .end_s = end_s};
    snprintf(span.type, sizeof span.type, "%s", type ? type : "");
    for (size_t m = 0; m < CTG_MOVEMENT_MEASURES; m++)
        span.measures[m] = NAN;
    return span;
}

bool ctg_tally_init(ctg_tally *tally, const ctg_movement_options *options, ctg_error *error) {
    *tally = (ctg_tally){.alert_count = (size_t)options->alert_count,
                         .alert_s = options->alert_s,
                         .start_s = NAN,
                         .now_s = NAN,
                         .last_onset_s = NAN,
                         .first_alert_s = NAN};
    for (size_t m = 0; m < CTG_MOVEMENT_MEASURES; m++)
        if (ctg_events_measure(&tally->events, MEASURE_NAMES[m], error) < 0)
            return false;
    return true;
}

void ctg_tally_clear(ctg_tally *tally) {
    ctg_events_clear(&tally->events);
    free(tally->onsets_s);
    *tally = (ctg_tally){0};
}

void ctg_tally_start(ctg_tally *tally, double start_s) {
    if (isnan(tally->start_s))
        tally->start_s = tally->now_s = start_s;
}

/* When, on the usable clock, the window will hold too few movements if no more come. */
static double alert_due_s(const ctg_tally *tally) {
    bool has_enough = tally->movements >= tally->alert_count;
    return (has_enough ? tally->onsets_s[tally->movements - tally->alert_count] : 0) +
           tally->alert_s;
}

static bool set_alert(ctg_tally *tally, bool is_alert, double time_s, ctg_error *error) {
    tally->is_alert = is_alert;
    if (isnan(tally->first_alert_s))
        tally->first_alert_s = time_s;
    return ctg_events_add(&tally->events, "reduced_movement", is_alert ? "raised" : "cleared",
                          time_s, time_s, error) != NULL;
}

/* Runs the usable clock up to `time_s`, and adds the time to `spent_s`. */
static bool run_clock(ctg_tally *tally, double time_s, double *spent_s, ctg_error *error) {
    double step_s = fmax(time_s - tally->now_s, 0);
    *spent_s += step_s;
    tally->usable_s += step_s;
    tally->now_s += step_s;
    double overdue_s = tally->usable_s - alert_due_s(tally);
    return tally->is_alert || overdue_s < 0 ||
           set_alert(tally, true, tally->now_s - overdue_s, error);
}

bool ctg_tally_pass(ctg_tally *tally, double time_s, ctg_error *error) {
    bool done = run_clock(tally, time_s, &tally->still_s, error);
    tally->longest_still_s = fmax(tally->longest_still_s, tally->still_s);
    return done;
}

static bool count_movement(ctg_tally *tally, const ctg_span *span, ctg_error *error) {
    if (!CTG_RESERVE(tally->onsets_s, tally->onset_capacity, tally->movements + 1, error))
        return false;
    tally->onsets_s[tally->movements++] = tally->usable_s;
    tally->last_onset_s = span->start_s;
    tally->still_s = 0;
    if (tally->is_alert && alert_due_s(tally) > tally->usable_s &&
        !set_alert(tally, false, span->start_s, error))
        return false;
    return run_clock(tally, span->end_s, &tally->moving_s, error);
}

bool ctg_tally_add(ctg_tally *tally, const ctg_span *span, ctg_error *error) {
    if (!ctg_tally_pass(tally, span->start_s, error))
        return false;
    ctg_event *event = ctg_events_add(&tally->events, KIND_NAMES[span->kind], span->type,
                                      span->start_s, span->end_s, error);
    if (!event)
        return false;
    memcpy(event->measures, span->measures, sizeof span->measures);
    event->measures[CTG_MOVEMENT_DURATION_S] = span->end_s - span->start_s;
    event->measures[CTG_MOVEMENT_INTERVAL_S] =
        span->kind == CTG_SPAN_MOVEMENT ? span->start_s - tally->last_onset_s : NAN;
    if (span->kind == CTG_SPAN_MOVEMENT)
        return count_movement(tally, span, error);

    tally->now_s = fmax(tally->now_s, span->end_s);
    tally->maternal_motions += span->kind == CTG_SPAN_MATERNAL;
    if (span->kind == CTG_SPAN_LOSS) {
        tally->still_s = 0;
        tally->last_onset_s = NAN;
    }
    return true;
}

bool ctg_tally_finish(ctg_tally *tally, ctg_movement_summary *summary, ctg_error *error) {
    ctg_tally_start(tally, 0);
    double usable_s = tally->usable_s > 0 ? tally->usable_s : NAN;
    bool can_tell = tally->usable_s >= tally->alert_s || tally->movements >= tally->alert_count;
    *summary = (ctg_movement_summary){
        .duration_s = tally->now_s - tally->start_s,
        .signal_s = tally->usable_s,
        .movements = tally->movements,
        .maternal_motions = tally->maternal_motions,
        .movements_per_hour = HOUR_S * (double)tally->movements / usable_s,
        .moving_pct = 100 * tally->moving_s / usable_s,
        .longest_still_s = isnan(usable_s) ? NAN : tally->longest_still_s,
        .alert = can_tell ? (double)!isnan(tally->first_alert_s) : NAN,
        .alert_s = tally->first_alert_s,
    };
    ctg_event *whole =
        ctg_events_add(&tally->events, "recording", NULL, tally->start_s, tally->now_s, error);
    if (whole)
        whole->measures[CTG_MOVEMENT_DURATION_S] = summary->duration_s;
    return whole != NULL;
}
