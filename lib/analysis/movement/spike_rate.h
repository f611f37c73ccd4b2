/* The classic `emg` method: a lead's level is the frequency of its muscle spikes. */
#ifndef CTG_MOVEMENT_SPIKE_RATE_H
#define CTG_MOVEMENT_SPIKE_RATE_H

#include "analysis/movement/level_buffer.h"
#include "ctg/separation.h"

typedef struct ctg_spike_rate ctg_spike_rate;

/** For all the buffer's leads. Returns NULL if memory runs out. Free with free(). */
ctg_spike_rate *ctg_spike_rate_new(double low_hz, double high_hz, ctg_level_buffer *buffer,
                                   ctg_error *error);

/** Takes the blocks in order, from the buffer's step 0. */
bool ctg_spike_rate_push(ctg_spike_rate *spikes, const ctg_separated *block, ctg_error *error);

#endif
