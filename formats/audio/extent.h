/* Finds where one sound file ends among several that are joined, and where an Ogg file is damaged.
 * libsndfile reads only the first file, and closes up the time of a damaged Ogg page. */
#ifndef CTG_FORMATS_AUDIO_EXTENT_H
#define CTG_FORMATS_AUDIO_EXTENT_H

#include "formats/stream/stream.h"

typedef struct {
    int64_t end_byte;
    enum { CTG_EXTENT_LAST, CTG_EXTENT_JOINED, CTG_EXTENT_DAMAGED } ending;
} ctg_extent;

/**
 * Measures the file that starts at the position of a stream with a size, and returns there. Fails
 * if reading does, or if damage comes before any sound.
 */
bool ctg_find_extent(ctg_stream *stream, ctg_extent *extent, ctg_error *error);

#endif
