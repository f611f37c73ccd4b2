/* Spans of time with a kind, a type and measures. An instant has start_s equal to end_s. */
#ifndef CTG_EVENTS_H
#define CTG_EVENTS_H

#include "ctg/error.h"

#define CTG_MAX_MEASURES 12

typedef struct {
    const char *kind; /**< Such as "deceleration". */
    const char *type; /**< Such as "late"; empty if the kind has no types. */
    double start_s, end_s;
    double measures[CTG_MAX_MEASURES]; /**< In the order of the list's names; NaN if unknown. */
} ctg_event;

/** All zeros is empty. The list owns every string that it holds. */
typedef struct {
    ctg_event *items;
    size_t count;
    size_t capacity;
    char *measure_names[CTG_MAX_MEASURES]; /**< Column names, such as "amplitude_bpm". */
    size_t measure_count;
} ctg_events;

/**
 * Adds an event with no measures, copying both strings; `type` may be NULL. Returns it, valid until
 * the list next changes, or NULL if memory runs out.
 */
CTG_API ctg_event *ctg_events_add(ctg_events *events, const char *kind, const char *type,
                                  double start_s, double end_s, ctg_error *error);

/** Returns the index of a measure, adding it if it is new, or -1 with no room or no memory. */
CTG_API int ctg_events_measure(ctg_events *events, const char *name, ctg_error *error);

/** Orders the events by start, end, kind and type. */
CTG_API void ctg_events_sort(ctg_events *events);

/** Keeps, whole, the events that touch the time from `from_s` up to `to_s`. */
CTG_API void ctg_events_crop(ctg_events *events, double from_s, double to_s);

/** Frees the events and leaves the list empty. */
CTG_API void ctg_events_clear(ctg_events *events);

#endif
