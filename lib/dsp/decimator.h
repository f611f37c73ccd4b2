/* Lowers a sampling rate by a whole factor, cheaply, ahead of a sharper filter. */
#ifndef CTG_DSP_DECIMATOR_H
#define CTG_DSP_DECIMATOR_H

#include "ctg/recording.h"

enum { CTG_MAX_DECIMATION = 64 };

typedef struct ctg_decimator ctg_decimator;

/**
 * Up to 0.27 of the new rate the gain is flat, and aliases are 70 dB down; above that they are not.
 * `factor` is from 2 to CTG_MAX_DECIMATION. Free with ctg_decimator_free().
 */
ctg_decimator *ctg_decimator_new(size_t factor, ctg_error *error);
void ctg_decimator_free(ctg_decimator *decimator);

/**
 * Takes samples that are not NaN, or NULL at the end, and points `output` at those that are ready,
 * until the next call. Output sample i has the time of input sample i * factor.
 */
bool ctg_decimate(ctg_decimator *decimator, const ctg_samples *input, const float **output,
                  size_t *count, ctg_error *error);

#endif
