#include "formats/study/movements.h"

#include <math.h>

#include "analysis/movement/manual_marks.h"
#include "core/array.h"

static const char MOVEMENT[] = "movement", MATERNAL[] = "maternal_motion", BUTTON[] = "button";
static const double SHORTEST_PRESS_INTERVAL_S = 3; /* On average. No heart beats this slowly. */

static bool lists_press_times(const ctg_beats *times) {
    return times->count > 1 && times->items[times->count - 1].time_s - times->items[0].time_s >
                                   SHORTEST_PRESS_INTERVAL_S * (double)(times->count - 1);
}

bool ctg_lists_movements(const ctg_side *reference, const ctg_compare_settings *settings) {
    ctg_compared asked = ctg_asked_to_compare(settings);
    if (reference->has_failed || (asked != CTG_COMPARE_BY_KIND && asked != CTG_COMPARE_EVENTS))
        return false;
    if (reference->supplied == CTG_BEATS)
        return asked == CTG_COMPARE_BY_KIND && !ctg_needs_values(settings) &&
               lists_press_times(&reference->record.beats);
    if (reference->supplied != CTG_EVENTS)
        return false;
    if (settings->kinds)
        return ctg_lists_kind(settings->kinds, MOVEMENT);
    const ctg_events *events = &reference->record.events;
    size_t marks = 0, others = 0;
    for (size_t i = 0; i < events->count; i++) {
        const ctg_event *event = &events->items[i];
        bool is_unnamed = strcmp(event->kind, "span") == 0 && event->end_s > event->start_s;
        bool is_mark = ctg_is_movement_mark(event) && !is_unnamed;
        marks += is_mark;
        others += !is_mark && strcmp(event->kind, MATERNAL) != 0;
    }
    /* `as=events` finds the events of a trace, unless the reference can have none of them. */
    return asked == CTG_COMPARE_EVENTS ? marks > 0 && others == 0 : marks > 0 || others == 0;
}

static bool add_press(ctg_events *events, double time_s, double gap_s, double *last_s,
                      ctg_error *error) {
    bool is_repeat = time_s - *last_s <= gap_s;
    *last_s = time_s;
    return is_repeat || ctg_events_add(events, MOVEMENT, BUTTON, time_s, time_s, error);
}

bool ctg_movements_to_compare(const ctg_side *side, const ctg_compare_settings *settings,
                              ctg_events *events, ctg_error *error) {
    const ctg_events *listed = &side->record.events;
    const ctg_beats *times = &side->record.beats;
    double gap_s = settings->press_gap_s, last_s = -INFINITY;
    bool done = true, has_movements = false;
    for (size_t i = 0; done && side->supplied == CTG_BEATS && i < times->count; i++)
        done = add_press(events, times->items[i].time_s, gap_s, &last_s, error);
    /* A simulation lists both the movements and the presses for them. */
    for (size_t i = 0; i < listed->count; i++)
        has_movements |= strcmp(listed->items[i].kind, MOVEMENT) == 0;
    for (size_t i = 0; done && i < listed->count; i++) {
        const ctg_event *event = &listed->items[i];
        bool is_movement =
            has_movements ? strcmp(event->kind, MOVEMENT) == 0 : ctg_is_movement_mark(event);
        if (is_movement && (event->start_s == event->end_s || strcmp(event->type, BUTTON) == 0))
            done = add_press(events, event->start_s, gap_s, &last_s, error);
        else if (is_movement || ctg_lists_kind(settings->kinds, event->kind))
            done = ctg_events_add(events, is_movement ? MOVEMENT : event->kind, event->type,
                                  event->start_s, event->end_s, error) != NULL;
    }
    return done;
}

static bool has_presses(const ctg_events *events) {
    for (size_t i = 0; i < events->count; i++)
        if (strcmp(events->items[i].type, BUTTON) == 0)
            return true;
    return false;
}

bool ctg_allow_late_presses(ctg_events *reference, ctg_events *test, double late_s,
                            ctg_agreement_options *options) {
    bool in_reference = has_presses(reference), in_test = has_presses(test);
    if (in_reference && in_test)
        options->tolerance_s = fmax(options->tolerance_s, late_s);
    ctg_events *found = in_reference ? test : reference;
    for (size_t i = 0; in_reference != in_test && i < found->count; i++)
        if (strcmp(found->items[i].kind, MOVEMENT) == 0)
            found->items[i].end_s += late_s;
    return in_reference || in_test;
}
