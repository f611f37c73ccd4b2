/* The default method for Doppler audio. ctg-doppler(7) describes it. */
#ifndef CTG_DOPPLER_TRACK_H
#define CTG_DOPPLER_TRACK_H

#include "core/method.h"

extern const ctg_method ctg_doppler_track;

#endif
