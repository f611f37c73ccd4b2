/* Sound files, and the sound of videos. The decoders are in formats/audio/. */
#ifndef CTG_FORMATS_AUDIO_READER_H
#define CTG_FORMATS_AUDIO_READER_H

#include "formats/stream/format.h"

extern const ctg_format ctg_format_audio;

#endif
