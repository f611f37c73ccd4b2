/* MP3 and the other layers of MPEG audio, frame by frame, so that no length has to be known. */
#ifndef CTG_FORMATS_AUDIO_MPEG_H
#define CTG_FORMATS_AUDIO_MPEG_H

#include "formats/audio/decoder.h"

/** Decodes from the stream's position up to `end_byte`, which may lie past its end. */
bool ctg_open_mpeg(ctg_stream *stream, int64_t end_byte, ctg_warnings *warnings,
                   ctg_decoder *decoder, ctg_error *error);

#endif
