/* Second-order recursive filters. */
#ifndef CTG_DSP_BIQUAD_H
#define CTG_DSP_BIQUAD_H

#include <stddef.h>

#define CTG_Q_BUTTERWORTH 0.70710678118654752

/** Coefficients and state. A filter that is fed NaN stays NaN. */
typedef struct {
    double b0, b1, b2, a1, a2;
    double z1, z2;
} ctg_biquad;

/* Each is the bilinear transform of its analogue filter. The frequency is below half the rate. */
ctg_biquad ctg_biquad_lowpass(double corner_hz, double q, double rate_hz);
ctg_biquad ctg_biquad_highpass(double corner_hz, double q, double rate_hz);
ctg_biquad ctg_biquad_bandpass(double centre_hz, double q, double rate_hz);
ctg_biquad ctg_biquad_notch(double centre_hz, double q, double rate_hz);

/** A Bessel low-pass that is 3 dB down at `corner_hz`. */
ctg_biquad ctg_biquad_bessel(double corner_hz, double rate_hz);

/** Sets the state to what an endless input of `level` leaves, so that a start is no step. */
void ctg_biquad_settle(ctg_biquad *filter, double level);

static inline double ctg_biquad_step(ctg_biquad *filter, double x) {
    /* Far below any signal, this keeps silence from decaying into slow subnormal numbers. */
    x += 1e-100;
    double y = filter->b0 * x + filter->z1;
    filter->z1 = filter->b1 * x - filter->a1 * y + filter->z2;
    filter->z2 = filter->b2 * x - filter->a2 * y;
    return y;
}

/** Filters in place, forwards and then backwards: twice the order and no delay. */
void ctg_biquad_zero_phase(ctg_biquad filter, double *values, size_t count);

#endif
