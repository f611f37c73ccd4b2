/* Changes one channel's sampling rate, block by block, with no delay in the result. */
#ifndef CTG_DSP_RESAMPLER_H
#define CTG_DSP_RESAMPLER_H

#include "ctg/recording.h"

typedef struct ctg_resampler ctg_resampler;

/** Returns NULL if the rates cannot be converted. Free with ctg_resampler_free(). */
ctg_resampler *ctg_resampler_new(double from_hz, double to_hz, ctg_error *error);
void ctg_resampler_free(ctg_resampler *resampler);

/**
 * Sets `output` to the samples that are ready, valid until the next call. Output sample i is at
 * i / to_hz. A missing input sample is bridged for the filter's sake, and the output at its time is
 * NaN. A NULL `input` ends the signal and gives the rest.
 */
bool ctg_resample(ctg_resampler *resampler, const ctg_samples *input, ctg_samples *output,
                  ctg_error *error);

#endif
