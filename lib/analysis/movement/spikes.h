/* The classic `emg` method: a lead's level is the frequency of its muscle spikes. */
#ifndef CTG_MOVEMENT_SPIKES_H
#define CTG_MOVEMENT_SPIKES_H

#include "analysis/movement/chart.h"
#include "ctg/separation.h"

typedef struct ctg_spikes ctg_spikes;

/** For all the chart's leads. Returns NULL if memory runs out. Free with free(). */
ctg_spikes *ctg_spikes_new(double low_hz, double high_hz, ctg_chart *chart, ctg_error *error);

/** Takes the blocks in order, from the chart's step 0. */
bool ctg_spikes_push(ctg_spikes *spikes, const ctg_separated *block, ctg_error *error);

#endif
