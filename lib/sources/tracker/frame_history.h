/* The latest frames of a stream, addressed by their index from its start. */
#ifndef CTG_TRACKER_FRAME_HISTORY_H
#define CTG_TRACKER_FRAME_HISTORY_H

#include "dsp/ring.h"
#include "sources/tracker/profile.h"

typedef struct {
    ctg_frame *frames;
    bool *present;
    ctg_ring ring;
} ctg_frame_history;

/** Keeps at least `length` frames. Clear it afterwards, even on failure. */
static inline bool ctg_frame_history_init(ctg_frame_history *history, int64_t length,
                                          ctg_error *error) {
    history->frames = ctg_ring_new(&history->ring, length, sizeof(ctg_frame), error);
    history->present = ctg_allocate((size_t)history->ring.capacity, sizeof(bool), error);
    return history->frames && history->present;
}

static inline void ctg_frame_history_clear(ctg_frame_history *history) {
    free(history->frames);
    free(history->present);
    *history = (ctg_frame_history){0};
}

static inline void ctg_frame_history_add(ctg_frame_history *history, const ctg_frame *frame) {
    static const ctg_frame zeros = {{0}};
    bool is_present = !ctg_frame_is_missing(frame);
    history->present[ctg_ring_slot(&history->ring, history->ring.count)] = is_present;
    ctg_ring_add(&history->ring, history->frames, is_present ? frame : &zeros, sizeof *frame);
}

/** The frames from `index` on. Those that are missing, or before the start, hold zeros. */
static inline const ctg_frame *ctg_frame_history_at(const ctg_frame_history *history,
                                                    int64_t index) {
    return &history->frames[ctg_ring_slot(&history->ring, index)];
}

static inline bool ctg_frame_history_has(const ctg_frame_history *history, int64_t index) {
    return index >= 0 && index < history->ring.count &&
           history->present[ctg_ring_slot(&history->ring, index)];
}

/** The frame at `index` as it was added. */
static inline ctg_frame ctg_frame_history_frame(const ctg_frame_history *history, int64_t index) {
    return ctg_frame_history_has(history, index) ? *ctg_frame_history_at(history, index)
                                                 : ctg_missing_frame();
}

#endif
