/* Sound files, through libsndfile: WAV, FLAC, Ogg, MP3, AIFF and the rest. */
#ifndef CTG_FORMATS_AUDIO_H
#define CTG_FORMATS_AUDIO_H

#include "formats/format.h"

extern const ctg_format ctg_format_audio;

#endif
