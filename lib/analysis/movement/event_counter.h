/* Takes a record's events in order of their starts, keeps its clock of usable time, and raises and
 * clears the alert. */
#ifndef CTG_MOVEMENT_EVENT_COUNTER_H
#define CTG_MOVEMENT_EVENT_COUNTER_H

#include "ctg/movement.h"

typedef enum {
    CTG_SPAN_MOVEMENT,
    CTG_SPAN_MATERNAL,
    CTG_SPAN_LOSS,
    CTG_SPAN_KINDS
} ctg_movement_span_kind;

/** From the kind of an event; CTG_SPAN_KINDS if it is none of them. */
ctg_movement_span_kind ctg_movement_span_kind_named(const char *name);

typedef struct {
    ctg_movement_span_kind kind;
    char type[48];
    double start_s, end_s;
    double measures[CTG_MOVEMENT_MEASURES]; /**< The counter sets the duration and the interval. */
} ctg_movement_span;

/** With no measures. `type` may be NULL, and is cut to fit. */
ctg_movement_span ctg_movement_span_of(ctg_movement_span_kind kind, const char *type,
                                       double start_s, double end_s);

typedef struct {
    ctg_events events;
    size_t alert_count;
    double alert_s;

    double start_s, now_s; /**< NaN until it is started. */
    double usable_s, moving_s, still_s, longest_still_s;
    double last_onset_s; /**< NaN if the signal has been lost since. */
    double *onsets_s;    /**< Of the movements, on the clock of usable time. */
    size_t movements, onset_capacity, maternal_motions;
    bool is_alert;
    double first_alert_s;
} ctg_movement_counter;

/** Every function here that can fail does so only if memory runs out. Clear it even then. */
bool ctg_counter_init(ctg_movement_counter *counter, const ctg_movement_options *options,
                      ctg_error *error);
void ctg_counter_clear(ctg_movement_counter *counter);

/** Sets where the record starts, unless that is already set. */
void ctg_counter_start(ctg_movement_counter *counter, double start_s);

/** Says that the fetus was seen to be still from the last event up to `time_s`. */
bool ctg_counter_advance(ctg_movement_counter *counter, double time_s, ctg_error *error);

bool ctg_counter_add(ctg_movement_counter *counter, const ctg_movement_span *span,
                     ctg_error *error);

/** Adds the "recording" event, and fills all of `summary` but the source. */
bool ctg_counter_finish(ctg_movement_counter *counter, ctg_movement_summary *summary,
                        ctg_error *error);

#endif
