/* Finds the samples in a WAV file. libsndfile trusts the size fields, which recorders that were cut
 * off and programs that write to pipes leave wrong, and it cannot say what they promised. */
#ifndef CTG_FORMATS_AUDIO_RIFF_H
#define CTG_FORMATS_AUDIO_RIFF_H

#include <sndfile.h>

#include "formats/stream/stream.h"

typedef struct {
    SF_INFO raw;        /**< For opening the samples as headerless audio. */
    size_t frame_bytes; /**< 0 unless this is WAV with plain samples. */
    bool is_mpeg;       /**< This is WAV that holds MP3 frames. */
    size_t data_offset;
    int64_t data_bytes; /**< As declared; -1 for a placeholder. */
} ctg_riff;

/** Reads ahead without taking anything from the stream. Fails only if reading does. */
bool ctg_riff_inspect(ctg_stream *stream, ctg_riff *riff, ctg_error *error);

typedef enum { CTG_RIFF_END, CTG_RIFF_STRAY_DATA, CTG_RIFF_NEXT_FILE } ctg_riff_sequel;

/** Takes the chunks and tags that follow the samples, and tells what comes after them. */
bool ctg_riff_skip_trailer(ctg_stream *stream, bool big_endian, ctg_riff_sequel *sequel,
                           ctg_error *error);

#endif
