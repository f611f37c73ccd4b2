/* Blends the envelopes of microphones that hear one heart, favouring those that hear it best. */
#ifndef CTG_SOUND_MICROPHONE_ARRAY_H
#define CTG_SOUND_MICROPHONE_ARRAY_H

#include "ctg/error.h"
#include "sources/tracker/profile.h"

typedef struct ctg_microphone_array ctg_microphone_array;

/** Returns NULL if memory runs out. Free with ctg_microphone_array_free(). */
ctg_microphone_array *ctg_microphone_array_new(const ctg_pulse_profile *profile, size_t microphones,
                                               ctg_error *error);
void ctg_microphone_array_free(ctg_microphone_array *array);

/** Takes an envelope frame from each microphone. The result is missing if they all are. */
ctg_frame ctg_microphone_array_step(ctg_microphone_array *array, const ctg_frame *envelopes);

#endif
