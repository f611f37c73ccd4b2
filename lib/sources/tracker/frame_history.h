/* The latest frames of a stream, addressed by their index from its start. */
#ifndef CTG_TRACKER_FRAME_HISTORY_H
#define CTG_TRACKER_FRAME_HISTORY_H

#include <stdint.h>

#include "core/array.h"
#include "sources/tracker/profile.h"

/** Each frame is stored twice, one capacity apart, so that any stretch is contiguous. */
typedef struct {
    ctg_frame *frames;
    bool *present;
    int64_t capacity; /**< A power of two. */
    int64_t count;    /**< How many frames have been added. */
} ctg_frame_history;

/** Keeps at least `length` frames. Clear it afterwards, even on failure. */
static inline bool ctg_frame_history_init(ctg_frame_history *history, int64_t length,
                                          ctg_error *error) {
    *history = (ctg_frame_history){.capacity = 1};
    while (history->capacity < length)
        history->capacity *= 2;
    history->frames = ctg_allocate(2 * (size_t)history->capacity, sizeof(ctg_frame), error);
    history->present = ctg_allocate((size_t)history->capacity, sizeof(bool), error);
    return history->frames && history->present;
}

static inline void ctg_frame_history_clear(ctg_frame_history *history) {
    free(history->frames);
    free(history->present);
    *history = (ctg_frame_history){0};
}

static inline int64_t ctg_frame_history_slot(const ctg_frame_history *history, int64_t index) {
    return index & (history->capacity - 1);
}

static inline void ctg_frame_history_add(ctg_frame_history *history, const ctg_frame *frame) {
    int64_t slot = ctg_frame_history_slot(history, history->count++);
    history->present[slot] = !ctg_frame_is_missing(frame);
    history->frames[slot] = history->present[slot] ? *frame : (ctg_frame){{0}};
    history->frames[slot + history->capacity] = history->frames[slot];
}

/** The frames from `index` on. Those that are missing, or before the start, hold zeros. */
static inline const ctg_frame *ctg_frame_history_at(const ctg_frame_history *history,
                                                    int64_t index) {
    return &history->frames[ctg_frame_history_slot(history, index)];
}

static inline bool ctg_frame_history_has(const ctg_frame_history *history, int64_t index) {
    return index >= 0 && index < history->count &&
           history->present[ctg_frame_history_slot(history, index)];
}

/** The frame at `index` as it was added. */
static inline ctg_frame ctg_frame_history_frame(const ctg_frame_history *history, int64_t index) {
    return ctg_frame_history_has(history, index) ? *ctg_frame_history_at(history, index)
                                                 : ctg_missing_frame();
}

#endif
