/* What libsndfile decodes: WAV, FLAC, Ogg, AIFF and the rest, also several joined in one file. */
#ifndef CTG_FORMATS_AUDIO_SNDFILE_H
#define CTG_FORMATS_AUDIO_SNDFILE_H

#include "formats/audio/decoder.h"

bool ctg_open_sndfile(ctg_stream *stream, ctg_warnings *warnings, ctg_decoder *decoder,
                      ctg_error *error);

#endif
