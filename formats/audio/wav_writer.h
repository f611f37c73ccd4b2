/* Writes a recording as WAV, from start to end without seeking, so a pipe serves as well. */
#ifndef CTG_FORMATS_AUDIO_WAV_WRITER_H
#define CTG_FORMATS_AUDIO_WAV_WRITER_H

#include <stdio.h>

#include "ctg/recording.h"

typedef enum { CTG_WAV_PCM16, CTG_WAV_FLOAT } ctg_wav_encoding;

/**
 * Reads `recording` to its end and writes it to `stream`, which is flushed and left open. Full
 * scale is 1. CTG_WAV_PCM16 clips what is beyond it and writes a missing sample as 0, each with a
 * warning; CTG_WAV_FLOAT keeps both. Past 4 GiB the file is RF64. A length that was not known
 * beforehand is filled in afterwards if the stream can seek, and is otherwise marked as unknown.
 * Returns false if the channels do not share one whole rate and start, or reading or writing fails.
 */
bool ctg_write_wav(FILE *stream, const ctg_recording *recording, ctg_wav_encoding encoding,
                   ctg_warnings *warnings, ctg_error *error);

#endif
