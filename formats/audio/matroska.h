/* Reads what ffmpeg is asked to send: Matroska (RFC 9559) with one track of little-endian floats,
 * no lacing, and time stamps in milliseconds. Unlike WAV, it shows where time is missing. */
#ifndef CTG_FORMATS_AUDIO_MATROSKA_H
#define CTG_FORMATS_AUDIO_MATROSKA_H

#include <stdint.h>
#include <stdio.h>

#include "ctg/recording.h"

/** Set `file`, and leave the rest zero. */
typedef struct {
    FILE *file;
    int rate_hz, channels; /**< Known from the first block on. */
    double block_s;        /**< The time of the current block. */
    uint64_t frames_left;  /**< In it. */
    double cluster_ms;
} ctg_matroska;

/** Moves to the next block, once the current one has been read. It fails if the data is broken. */
ctg_read ctg_matroska_next_block(ctg_matroska *reader);

/** Takes `count` of the current block's frames. Returns false if the data ends first. */
bool ctg_matroska_read(ctg_matroska *reader, double *frames, size_t count);

#endif
