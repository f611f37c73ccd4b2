/* Filtered white noise of unit variance. */
#ifndef CTG_SYNTH_COLOURED_NOISE_H
#define CTG_SYNTH_COLOURED_NOISE_H

#include <math.h>

#include "dsp/biquad.h"
#include "synth/random.h"

typedef struct {
    ctg_biquad filter;
    double gain;
} ctg_coloured_noise;

/** The filter's response must have died away within `response_length` samples. */
static inline ctg_coloured_noise ctg_filtered_noise(ctg_biquad filter, size_t response_length) {
    ctg_biquad probe = filter;
    double power = 0;
    for (size_t i = 0; i < response_length; i++)
        power += pow(ctg_biquad_step(&probe, i == 0), 2);
    return (ctg_coloured_noise){filter, 1 / sqrt(power)};
}

/** Noise in a broad band about `centre_hz`, which is 1 Hz or more. */
static inline ctg_coloured_noise ctg_band_noise(double centre_hz, double rate_hz) {
    return ctg_filtered_noise(ctg_biquad_bandpass(centre_hz, 0.5, rate_hz), (size_t)rate_hz);
}

static inline double ctg_next_noise(ctg_coloured_noise *noise, gsl_rng *rng) {
    return noise->gain * ctg_biquad_step(&noise->filter, ctg_random_normal(rng));
}

#endif
