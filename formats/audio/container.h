/* The formats of phones and cameras, which only ffmpeg decodes, as their first bytes show them. */
#ifndef CTG_FORMATS_AUDIO_CONTAINER_H
#define CTG_FORMATS_AUDIO_CONTAINER_H

#include "formats/stream/stream.h"

enum { CTG_OBJECT_HEADER_BYTES = 24 };

typedef struct {
    const char *name;    /**< For messages. */
    const char *demuxer; /**< ffmpeg's name for it. */

    /* For a bare sequence of frames, which have no time stamps; otherwise NULL. */
    const char *header;                      /**< What stands before the frames. */
    size_t (*frame_length)(ctg_bytes bytes); /**< 0 unless a frame starts here. */

    /**
     * For a format in which ffmpeg reads only the first of several joined files; otherwise NULL.
     * Gives the length of the outer object that has this header, and whether it starts a file.
     */
    uint64_t (*object_length)(ctg_bytes header, bool *is_start);
} ctg_container;

/** `head` starts after any tags. Returns NULL for any other format. */
const ctg_container *ctg_find_container(ctg_bytes head);

#endif
