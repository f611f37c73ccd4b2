#include "analysis/movement/manual_marks.h"

#include <math.h>
#include <strings.h>

#include "core/array.h"

static const double HEART_MEMORY_S = 20; /* With no rate for longer, the probe is off the fetus. */

ctg_manual_marks ctg_manual_marks_for(ctg_movement_counter *counter, double gap_s, double from_s,
                                      double to_s) {
    return (ctg_manual_marks){.counter = counter,
                              .gap_s = gap_s,
                              .from_s = from_s,
                              .to_s = to_s,
                              .last_heart_s = NAN,
                              .end_s = NAN};
}

static bool close_open(ctg_manual_marks *marks, ctg_error *error) {
    bool had_open = marks->has_open;
    marks->has_open = false;
    return !had_open || ctg_counter_add(marks->counter, &marks->open, error);
}

/* Joins the span to the open one if it is of the same kind, and touches it or is within `gap_s`. */
static bool add_span(ctg_manual_marks *marks, const ctg_movement_span *span, double gap_s,
                     ctg_error *error) {
    double apart_s = span->start_s - marks->open.end_s;
    if (marks->has_open && marks->open.kind == span->kind && (apart_s <= 0 || apart_s < gap_s)) {
        marks->open.end_s = fmax(marks->open.end_s, span->end_s);
        return true;
    }
    if (!close_open(marks, error))
        return false;
    marks->open = *span;
    marks->has_open = true;
    return true;
}

static bool add_row(ctg_manual_marks *marks, const ctg_trace_row *row, double time_s,
                    ctg_error *error) {
    double end_s = time_s + 1 / CTG_TRACE_HZ;
    if (row->status == CTG_STATUS_OK || isnan(marks->last_heart_s))
        marks->last_heart_s = time_s;
    bool is_pressed = row->marker > 0;
    if (is_pressed || row->movement > 0) {
        ctg_movement_span span = ctg_movement_span_of(
            CTG_SPAN_MOVEMENT, is_pressed ? "button" : "monitor", time_s, end_s);
        return add_span(marks, &span, marks->gap_s, error);
    }
    bool is_missing = isnan(row->marker) && isnan(row->movement);
    bool lacks_heart = !isnan(row->movement) && time_s - marks->last_heart_s > HEART_MEMORY_S;
    if (is_missing || lacks_heart) {
        ctg_movement_span span =
            ctg_movement_span_of(CTG_SPAN_LOSS, is_missing ? "missing" : "no_heart", time_s, end_s);
        return add_span(marks, &span, 0, error);
    }
    if (marks->has_open && marks->open.kind == CTG_SPAN_MOVEMENT &&
        end_s - marks->open.end_s < marks->gap_s)
        return true;
    return close_open(marks, error) && ctg_counter_advance(marks->counter, end_s, error);
}

bool ctg_manual_marks_add_trace(ctg_manual_marks *marks, const ctg_trace *trace, ctg_error *error) {
    marks->has_column |= trace->marker || trace->movement;
    for (size_t i = 0; i < trace->count; i++) {
        double time_s = trace->start_s + (double)i / CTG_TRACE_HZ;
        ctg_trace_row row = ctg_trace_get(trace, i);
        ctg_counter_start(marks->counter, time_s);
        marks->has_rows = true;
        marks->end_s = time_s + 1 / CTG_TRACE_HZ;
        if (!add_row(marks, &row, time_s, error))
            return false;
    }
    return true;
}

bool ctg_is_movement_mark(const ctg_event *event) {
    static const char *const names[] = {"press",  "marker",         "mark",
                                        "button", "kick",           "movement",
                                        "fm",     "fetal movement", "fetal_movement"};
    /* These two kinds are what a list without kinds, and a file's annotations, are read as. */
    bool is_span = strcmp(event->kind, "span") == 0;
    const char *name =
        is_span || strcmp(event->kind, "annotation") == 0 ? event->type : event->kind;
    for (size_t i = 0; i < CTG_COUNT(names); i++)
        if (strcasecmp(name, names[i]) == 0)
            return true;
    return is_span && !name[0];
}

static bool add_within_time(ctg_manual_marks *marks, ctg_movement_span span, double gap_s,
                            ctg_error *error) {
    bool is_outside = span.start_s < marks->from_s && span.end_s <= marks->from_s;
    if (is_outside || span.start_s >= marks->to_s)
        return true;
    span.start_s = fmax(span.start_s, marks->from_s);
    span.end_s = fmin(span.end_s, marks->to_s);
    ctg_counter_start(marks->counter, marks->from_s);
    return add_span(marks, &span, gap_s, error);
}

static void copy_measures(const ctg_events *events, const ctg_event *event, const ctg_events *ours,
                          ctg_movement_span *span) {
    for (size_t from = 0; from < events->measure_count; from++)
        for (size_t to = 0; to < ours->measure_count; to++)
            if (strcmp(events->measure_names[from], ours->measure_names[to]) == 0)
                span->measures[to] = event->measures[from];
}

bool ctg_manual_marks_add_events(ctg_manual_marks *marks, ctg_events *events, ctg_error *error) {
    ctg_events_sort(events);
    for (size_t i = 0; i < events->count; i++) {
        const ctg_event *event = &events->items[i];
        if (strcmp(event->kind, "recording") == 0) {
            ctg_counter_start(marks->counter, fmax(event->start_s, marks->from_s));
            marks->end_s = fmin(event->end_s, marks->to_s);
        }
    }
    for (size_t i = 0; i < events->count; i++) {
        const ctg_event *event = &events->items[i];
        ctg_movement_span_kind kind = ctg_movement_span_kind_named(event->kind);
        bool done = true;
        if (kind != CTG_SPAN_KINDS) {
            ctg_movement_span span =
                ctg_movement_span_of(kind, event->type, event->start_s, event->end_s);
            copy_measures(events, event, &marks->counter->events, &span);
            done = close_open(marks, error) && add_within_time(marks, span, 0, error) &&
                   close_open(marks, error);
        } else if (ctg_is_movement_mark(event)) {
            ctg_movement_span span =
                ctg_movement_span_of(CTG_SPAN_MOVEMENT, "button", event->start_s, event->end_s);
            done = add_within_time(marks, span, marks->gap_s, error);
        }
        if (!done)
            return false;
    }
    return true;
}

bool ctg_manual_marks_add_times(ctg_manual_marks *marks, const ctg_beats *times, ctg_error *error) {
    for (size_t i = 0; i < times->count; i++) {
        double time_s = times->items[i].time_s;
        if (!add_within_time(marks,
                             ctg_movement_span_of(CTG_SPAN_MOVEMENT, "button", time_s, time_s),
                             marks->gap_s, error))
            return false;
    }
    return true;
}

bool ctg_manual_marks_finish(ctg_manual_marks *marks, ctg_warnings *warnings, ctg_error *error) {
    ctg_counter_start(marks->counter, marks->from_s);
    if (!close_open(marks, error))
        return false;
    if (marks->has_rows && !marks->has_column)
        ctg_warn(warnings,
                 "there is no marker or movement column, so nothing is known of movement");
    else if (marks->counter->movements == 0 && (marks->has_rows || isnan(marks->end_s)))
        ctg_warn(warnings, "nothing is marked as a movement; check that the marker was in use");
    if (isnan(marks->end_s) && isinf(marks->to_s)) {
        ctg_warn(warnings, "the list does not say when the recording ended, so its last event is "
                           "taken for the end; give `to`");
        return true;
    }
    return ctg_counter_advance(marks->counter, isnan(marks->end_s) ? marks->to_s : marks->end_s,
                               error);
}
