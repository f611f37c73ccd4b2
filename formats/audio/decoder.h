/* What the audio format asks of each of its decoders. */
#ifndef CTG_FORMATS_AUDIO_DECODER_H
#define CTG_FORMATS_AUDIO_DECODER_H

#include "formats/stream/format.h"

typedef struct {
    int rate_hz, channels;
    int64_t frames; /**< How many to expect, or -1 if only decoding tells. */

    /**
     * Gives up to `room` frames, each of one sample a channel; none means the end, after which it
     * is not called again. Time that is lost to damage comes as NaN.
     */
    bool (*read)(void *state, double *frames, size_t room, size_t *count, ctg_error *error);

    /** A decoder sets these two first, and is closed even if it failed to open. */
    void (*close)(void *state);
    void *state;

    bool has_bad_sample; /**< Kept by ctg_decoder_check_floats(). */
} ctg_decoder;

/** The time that so many frames take. */
static inline double ctg_decoder_seconds(const ctg_decoder *decoder, int64_t frames) {
    return (double)frames / decoder->rate_hz;
}

/** Makes NaN of each sample that is no usable number, in `count` frames that follow `position`. */
void ctg_decoder_check_floats(ctg_decoder *decoder, int64_t position, double *frames, size_t count,
                              ctg_warnings *warnings);

/**
 * Judges another file that is joined on after `frames`, and warns of it. Returns whether it can be
 * read as more of the same channels.
 */
bool ctg_decoder_joins(const ctg_decoder *decoder, int64_t frames, int rate_hz, int channels,
                       ctg_warnings *warnings);

/** Warns that decoding stops after `frames`, at damage that hides how much time it took. */
void ctg_decoder_warn_of_stop(const ctg_decoder *decoder, int64_t frames, int64_t byte,
                              ctg_warnings *warnings);

#endif
