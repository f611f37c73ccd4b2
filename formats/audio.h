/* Sound files, and the sound of videos. The decoders are in formats/audio/. */
#ifndef CTG_FORMATS_AUDIO_H
#define CTG_FORMATS_AUDIO_H

#include "formats/format.h"

extern const ctg_format ctg_format_audio;

#endif
