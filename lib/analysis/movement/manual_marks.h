/* Movements that someone else has marked: button presses, a monitor's flag, or a list of events. */
#ifndef CTG_MOVEMENT_MANUAL_MARKS_H
#define CTG_MOVEMENT_MANUAL_MARKS_H

#include "analysis/movement/event_counter.h"

/** Start from ctg_manual_marks_for(). Each function takes the next piece, and fails only for
 * memory. */
typedef struct {
    ctg_movement_counter *counter;
    double gap_s, from_s, to_s;
    bool has_open;
    ctg_movement_span open; /**< The movement or loss that may yet grow. */
    double last_heart_s;    /**< When the monitor last had a heart rate. */
    double end_s;           /**< Of the record so far; NaN if nothing has said. */
    bool has_rows, has_column;
} ctg_manual_marks;

ctg_manual_marks ctg_manual_marks_for(ctg_movement_counter *counter, double gap_s, double from_s,
                                      double to_s);

bool ctg_manual_marks_add_trace(ctg_manual_marks *marks, const ctg_trace *trace, ctg_error *error);

/** Whether an event is a movement or a press, by any of their usual names. */
bool ctg_is_movement_mark(const ctg_event *event);

/** Sorts the events. Those of kinds that say nothing of movement are passed over. */
bool ctg_manual_marks_add_events(ctg_manual_marks *marks, ctg_events *events, ctg_error *error);

/** A bare list of times is read as beats; here each is a press. */
bool ctg_manual_marks_add_times(ctg_manual_marks *marks, const ctg_beats *times, ctg_error *error);

bool ctg_manual_marks_finish(ctg_manual_marks *marks, ctg_warnings *warnings, ctg_error *error);

#endif
