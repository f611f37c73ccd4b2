/* The classic method "pitch": super-resolution pitch of rectified Doppler audio. */
#ifndef CTG_DOPPLER_PITCH_H
#define CTG_DOPPLER_PITCH_H

#include "core/method.h"

extern const ctg_method ctg_doppler_pitch;

#endif
