#include "ctg/events.h"

#include <math.h>

#include "core/array.h"

ctg_event *ctg_events_add(ctg_events *events, const char *kind, const char *type, double start_s,
                          double end_s, ctg_error *error) {
    if (!type)
        type = "";
    /* One allocation holds both strings; `kind` points at its start. */
    size_t kind_size = strlen(kind) + 1, type_size = strlen(type) + 1;
    char *text = ctg_allocate(kind_size + type_size, 1, error);
    if (!text || !CTG_RESERVE(events->items, events->capacity, events->count + 1, error)) {
        free(text);
        return NULL;
    }
    memcpy(text, kind, kind_size);
    memcpy(text + kind_size, type, type_size);

    ctg_event *event = &events->items[events->count++];
    *event = (ctg_event){text, text + kind_size, start_s, end_s, {0}};
    for (size_t i = 0; i < CTG_MAX_MEASURES; i++)
        event->measures[i] = NAN;
    return event;
}

int ctg_events_measure(ctg_events *events, const char *name, ctg_error *error) {
    for (size_t i = 0; i < events->measure_count; i++)
        if (strcmp(events->measure_names[i], name) == 0)
            return (int)i;
    if (events->measure_count == CTG_MAX_MEASURES) {
        ctg_error_set(error, 0, "an event may have at most %d measures", CTG_MAX_MEASURES);
        return -1;
    }
    char *copy = strdup(name);
    if (!copy) {
        ctg_error_set(error, 0, "out of memory");
        return -1;
    }
    events->measure_names[events->measure_count] = copy;
    return (int)events->measure_count++;
}

static int compare_events(const void *left, const void *right) {
    const ctg_event *a = left, *b = right;
    if (a->start_s != b->start_s)
        return a->start_s < b->start_s ? -1 : 1;
    if (a->end_s != b->end_s)
        return a->end_s < b->end_s ? -1 : 1;
    int by_kind = strcmp(a->kind, b->kind);
    return by_kind ? by_kind : strcmp(a->type, b->type);
}

void ctg_events_sort(ctg_events *events) {
    if (events->count > 1)
        qsort(events->items, events->count, sizeof *events->items, compare_events);
}

void ctg_events_crop(ctg_events *events, double from_s, double to_s) {
    size_t kept = 0;
    for (size_t i = 0; i < events->count; i++) {
        if (events->items[i].end_s >= from_s && events->items[i].start_s < to_s)
            events->items[kept++] = events->items[i];
        else
            free((char *)events->items[i].kind);
    }
    events->count = kept;
}

void ctg_events_clear(ctg_events *events) {
    for (size_t i = 0; i < events->count; i++)
        free((char *)events->items[i].kind);
    for (size_t i = 0; i < events->measure_count; i++)
        free(events->measure_names[i]);
    free(events->items);
    *events = (ctg_events){0};
}
