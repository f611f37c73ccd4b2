/* Decodes the first sound track of a phone's or camera's file with the ffmpeg program. */
#ifndef CTG_FORMATS_AUDIO_FFMPEG_H
#define CTG_FORMATS_AUDIO_FFMPEG_H

#include "formats/audio/container.h"
#include "formats/audio/decoder.h"

bool ctg_open_ffmpeg(const ctg_input *input, const ctg_container *container, ctg_warnings *warnings,
                     ctg_decoder *decoder, ctg_error *error);

#endif
