/* Decodes frames of MPEG audio with libmpg123, which is loaded on first use. libsndfile uses it
 * too, but ends at a length that it has only guessed, and lets it print to standard error. */
#ifndef CTG_FORMATS_AUDIO_LIBMPG123_H
#define CTG_FORMATS_AUDIO_LIBMPG123_H

#include "formats/stream/stream.h"

typedef struct mpg123_handle_struct ctg_mpg123;

/** A decoder for the frames of one file. Returns NULL on failure. */
ctg_mpg123 *ctg_mpg123_new(int rate_hz, int channels, ctg_error *error);

/** `decoder` may be NULL. */
void ctg_mpg123_free(ctg_mpg123 *decoder);

/**
 * Decodes one whole frame into up to `room` values, less any delay and padding that the file's
 * index declares. Returns false if the frame cannot be decoded.
 */
bool ctg_mpg123_decode(ctg_mpg123 *decoder, ctg_bytes frame, float *values, size_t room,
                       size_t *count);

#endif
