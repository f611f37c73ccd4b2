/* Turns a signal's model, which draws at a rate of its own, into a recording at any rate. */
#ifndef CTG_SYNTH_RENDERER_H
#define CTG_SYNTH_RENDERER_H

#include "ctg/synth.h"

typedef struct {
    double rate_hz;
    size_t block_size;
    /** Fills `values` with the channel's next `block_size` samples, which start at `first`. */
    void (*draw)(void *state, size_t channel, int64_t first, double *values);
    void (*close)(void *state);
    void *state;
} ctg_signal_model;

/**
 * Returns a recording of `count` channels, which are copied and share one rate and length. It owns
 * the model's state, which is closed even if the result is NULL. Free with ctg_synth_free().
 */
ctg_recording *ctg_render(const ctg_signal_model *model, const ctg_channel *channels, size_t count,
                          ctg_error *error);

#endif
