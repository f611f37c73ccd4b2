/* What the pulse methods share: one channel, decimated to a rate that suits the fastest cycle. */
#ifndef CTG_PULSE_WAVE_H
#define CTG_PULSE_WAVE_H

#include "core/method.h"

typedef struct {
    double rate_hz;           /**< After decimation. */
    double first_s;           /**< Of decimated sample 0, from the channel's first sample. */
    double shortest, longest; /**< Periods searched, in decimated samples. */
    size_t factor, summed;
    double sum;
} ctg_wave;

/** Uses the first channel. Returns false if it is sampled too slowly for the range of rates. */
bool ctg_wave_start(ctg_wave *wave, const ctg_method_setup *setup, ctg_error *error);

/** Takes a sample, and is true when that completes a decimated one, which may be NaN. */
static inline bool ctg_wave_step(ctg_wave *wave, double sample, double *decimated) {
    wave->sum += sample;
    if (++wave->summed < wave->factor)
        return false;
    *decimated = wave->sum / (double)wave->factor;
    wave->sum = 0;
    wave->summed = 0;
    return true;
}

#endif
