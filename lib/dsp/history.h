/* The latest samples of a signal, always readable as one array. */
#ifndef CTG_DSP_HISTORY_H
#define CTG_DSP_HISTORY_H

#include <math.h>

#include "core/array.h"

/** A ring that stores each sample twice, so that no stretch of it wraps. Free `values`. */
typedef struct {
    double *values;
    size_t length;
    size_t next;
    size_t filled; /**< Samples pushed since the last reset, up to `length`. */
} ctg_history;

/** Starts as `length` zeros. Returns false if memory runs out. */
static inline bool ctg_history_init(ctg_history *history, size_t length, ctg_error *error) {
    *history = (ctg_history){ctg_allocate(2 * length, sizeof(double), error), length, 0, 0};
    return history->values != NULL;
}

static inline void ctg_history_reset(ctg_history *history) {
    memset(history->values, 0, 2 * history->length * sizeof(double));
    history->filled = 0;
}

static inline void ctg_history_push(ctg_history *history, double sample) {
    history->values[history->next] = history->values[history->next + history->length] = sample;
    history->next = history->next + 1 == history->length ? 0 : history->next + 1;
    history->filled = ctg_min_size(history->filled + 1, history->length);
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
    return history->values + history->next;
}

#endif
