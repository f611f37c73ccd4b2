/* Watches a recording while someone else reads it, since it can be read only once. Header-only, so
 * that cmd/ may use it too. */
#ifndef CTG_CORE_TAP_H
#define CTG_CORE_TAP_H

#include "core/array.h"
#include "ctg/recording.h"

typedef struct {
    ctg_recording source;
    /** Sees each block before its reader does. False, with `error` filled, fails the reading. */
    bool (*see)(void *context, const ctg_samples *block, ctg_error *error);
    void *context;
    bool has_ended;
} ctg_tap;

static inline ctg_read ctg_tap_read(void *state, ctg_samples *block, ctg_error *error) {
    ctg_tap *tap = state;
    ctg_read result = tap->source.read(tap->source.state, block, error);
    tap->has_ended = result != CTG_READ_OK;
    return tap->has_ended || tap->see(tap->context, block, error) ? result : CTG_READ_FAILED;
}

/** The same recording, to be read in its place. `tap` must not move while it is. */
static inline ctg_recording ctg_tapped(ctg_tap *tap) {
    ctg_recording recording = tap->source;
    recording.read = ctg_tap_read;
    recording.state = tap;
    return recording;
}

/** Sees what the reader left unread, until the recording ends or `has_enough` is true. */
static inline bool ctg_tap_read_on(ctg_tap *tap, bool (*has_enough)(const void *context),
                                   ctg_error *error) {
    ctg_samples *block = ctg_allocate(tap->source.channel_count, sizeof *block, error);
    bool done = block != NULL;
    while (done && !tap->has_ended && !has_enough(tap->context))
        done = ctg_tap_read(tap, block, error) != CTG_READ_FAILED;
    free(block);
    return done;
}

#endif
