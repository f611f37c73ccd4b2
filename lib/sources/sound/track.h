/* The default method for heart sounds: the Doppler tracker behind one microphone or several. */
#ifndef CTG_SOUND_TRACK_H
#define CTG_SOUND_TRACK_H

#include "core/method.h"

extern const ctg_method ctg_sound_track;

#endif
