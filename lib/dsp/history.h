/* The latest samples of a signal, always readable as one array. */
#ifndef CTG_DSP_HISTORY_H
#define CTG_DSP_HISTORY_H

#include <math.h>

#include "dsp/ring.h"

/** Free `values`. */
typedef struct {
    double *values;
    ctg_ring ring;
    size_t length;
    size_t filled; /**< Samples pushed since the last reset, up to `length`. */
} ctg_history;

/** Starts as `length` zeros. Returns false if memory runs out. */
static inline bool ctg_history_init(ctg_history *history, size_t length, ctg_error *error) {
    *history = (ctg_history){.length = length};
    history->values = ctg_ring_new(&history->ring, (int64_t)length, sizeof(double), error);
    return history->values != NULL;
}

static inline void ctg_history_reset(ctg_history *history) {
    memset(history->values, 0, 2 * (size_t)history->ring.capacity * sizeof(double));
    history->filled = 0;
}

static inline void ctg_history_push(ctg_history *history, double sample) {
    ctg_ring_add(&history->ring, history->values, &sample, sizeof sample);
    history->filled = ctg_min_size(history->filled + 1, history->length);
}

/** As a push of each value in turn. There may be no more than the history's length. */
static inline void ctg_history_append(ctg_history *history, const double *values, size_t count) {
    size_t slot = ctg_ring_slot(&history->ring, history->ring.count);
    size_t capacity = (size_t)history->ring.capacity, fits = ctg_min_size(count, capacity - slot);
    memcpy(history->values + slot, values, count * sizeof *values);
    memcpy(history->values + slot + capacity, values, fits * sizeof *values);
    memcpy(history->values, values + fits, (count - fits) * sizeof *values);
    history->ring.count += (int64_t)count;
    history->filled = ctg_min_size(history->filled + count, history->length);
}

/** As ctg_history_init(), but full of missing samples. */
static inline bool ctg_history_init_missing(ctg_history *history, size_t length, ctg_error *error) {
    if (!ctg_history_init(history, length, error))
        return false;
    for (size_t i = 0; i < length; i++)
        ctg_history_push(history, NAN);
    return true;
}

/** All `length` samples, oldest first. Valid until the next push. */
static inline const double *ctg_history_view(const ctg_history *history) {
    return history->values +
           ctg_ring_slot(&history->ring, history->ring.count - (int64_t)history->length);
}

#endif
