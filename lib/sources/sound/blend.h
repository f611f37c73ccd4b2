/* Blends the envelopes of microphones that hear one heart, favouring those that hear it best. */
#ifndef CTG_SOUND_BLEND_H
#define CTG_SOUND_BLEND_H

#include "ctg/error.h"
#include "sources/tracker/profile.h"

typedef struct ctg_blend ctg_blend;

/** Returns NULL if memory runs out. Free with ctg_blend_free(). */
ctg_blend *ctg_blend_new(const ctg_pulse_profile *profile, size_t microphones, ctg_error *error);
void ctg_blend_free(ctg_blend *blend);

/** Takes an envelope frame from each microphone. The result is missing if they all are. */
ctg_frame ctg_blend_step(ctg_blend *blend, const ctg_frame *envelopes);

#endif
