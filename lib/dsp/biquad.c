/* Biquad filters in transposed direct form II, designed by the bilinear transform. */
#include "dsp/biquad.h"

#include <math.h>

/* Transforms (high s^2 + band s / q + low) / (s^2 + s / q + 1), with s = k (z - 1) / (z + 1). */
static ctg_biquad transform(double high, double band, double low, double q, double k) {
    double scale = 1 / (k * k + k / q + 1);
    return (ctg_biquad){
        .b0 = (high * k * k + band * k / q + low) * scale,
        .b1 = 2 * (low - high * k * k) * scale,
        .b2 = (high * k * k - band * k / q + low) * scale,
        .a1 = 2 * (1 - k * k) * scale,
        .a2 = (k * k - k / q + 1) * scale,
    };
}

static double warp(double frequency_hz, double rate_hz) {
    return 1 / tan(M_PI * frequency_hz / rate_hz);
}

ctg_biquad ctg_biquad_lowpass(double corner_hz, double q, double rate_hz) {
    return transform(0, 0, 1, q, warp(corner_hz, rate_hz));
}

ctg_biquad ctg_biquad_highpass(double corner_hz, double q, double rate_hz) {
    return transform(1, 0, 0, q, warp(corner_hz, rate_hz));
}

ctg_biquad ctg_biquad_bandpass(double centre_hz, double q, double rate_hz) {
    return transform(0, 1, 0, q, warp(centre_hz, rate_hz));
}

ctg_biquad ctg_biquad_notch(double centre_hz, double q, double rate_hz) {
    return transform(1, 0, 1, q, warp(centre_hz, rate_hz));
}

ctg_biquad ctg_biquad_bessel(double corner_hz, double rate_hz) {
    /* With q = 1 / sqrt(3), the power halves at this fraction of the natural frequency. */
    double half_power = sqrt((sqrt(5.0) - 1) / 2);
    return transform(0, 0, 1, 1 / sqrt(3.0), half_power * warp(corner_hz, rate_hz));
}

void ctg_biquad_settle(ctg_biquad *filter, double level) {
    double output = level * (filter->b0 + filter->b1 + filter->b2) / (1 + filter->a1 + filter->a2);
    filter->z1 = output - filter->b0 * level;
    filter->z2 = filter->b2 * level - filter->a2 * output;
}

void ctg_biquad_zero_phase(ctg_biquad filter, double *values, size_t count) {
    if (count == 0)
        return;
    ctg_biquad_settle(&filter, values[0]);
    for (size_t i = 0; i < count; i++)
        values[i] = ctg_biquad_step(&filter, values[i]);
    ctg_biquad_settle(&filter, values[count - 1]);
    for (size_t i = count; i-- > 0;)
        values[i] = ctg_biquad_step(&filter, values[i]);
}
