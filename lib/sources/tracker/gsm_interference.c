/*
 * Detects the buzz of a GSM phone by synchronous demodulation of the signal's power at the rate of
 * its pulses. The threshold was set on the real clips.
 */
#include "sources/tracker/gsm_interference.h"

/* A GSM phone sends 26 pulses in 120 ms, so the power of its buzz ripples at this rate. */
static const double PULSE_HZ = 26 / 0.12;
/* The power of a wall's thump at half that rate would ripple alike. */
static const double HIGHPASS_HZ = 350;
static const double MIN_RATE_HZ = 3000;
/* Only loud frames count, so that faint buzz between the beats of a clear heart is let through. */
static const double LOUD_SHARE = 0.7;
static const double POWER_UPDATE = 0.005;
static const double RIPPLE_UPDATE = 0.1;
static const double BUZZ_RIPPLE = 0.38;
/* Longer than the 0.48 s between bursts, so that the start of the next is covered. */
static const double HOLD_S = 0.55;

ctg_gsm_detector ctg_gsm_detector_start(size_t hop) {
    double rate_hz = (double)hop * CTG_FRAME_HZ, step = 2 * M_PI * PULSE_HZ / rate_hz;
    if (rate_hz < MIN_RATE_HZ)
        return (ctg_gsm_detector){0};
    ctg_gsm_detector gsm = {
        .hop = hop,
        .highpass = ctg_biquad_highpass(HIGHPASS_HZ, CTG_Q_BUTTERWORTH, rate_hz),
        .turn_cosine = cos(step * (double)hop),
        .turn_sine = sin(step * (double)hop),
    };
    for (size_t i = 0; i < hop; i++) {
        gsm.cosine[i] = cos(step * (double)i);
        gsm.sine[i] = sin(step * (double)i);
    }
    return gsm;
}

/* Restates the running ripple from the start of the next hop. */
static void turn(ctg_gsm_detector *gsm) {
    double real = gsm->ripple_real, imaginary = gsm->ripple_imaginary;
    gsm->ripple_real = real * gsm->turn_cosine + imaginary * gsm->turn_sine;
    gsm->ripple_imaginary = imaginary * gsm->turn_cosine - real * gsm->turn_sine;
}

bool ctg_gsm_detector_step(ctg_gsm_detector *gsm, const double *samples) {
    const ctg_biquad filter = gsm->highpass;
    double x1 = gsm->inputs[0], x2 = gsm->inputs[1], y1 = gsm->outputs[0], y2 = gsm->outputs[1];
    double power = 0, real = 0, imaginary = 0;
    for (size_t i = 0; i < gsm->hop; i++) {
        /* In direct form I, each output waits for one product and one sum of the last. The constant
         * keeps silence from decaying into slow subnormal numbers. */
        double ready = filter.b0 * (samples[i] - 2 * x1 + x2) - filter.a2 * y2 + 1e-100;
        double value = ready - filter.a1 * y1, square = value * value;
        x2 = x1;
        x1 = samples[i];
        y2 = y1;
        y1 = value;
        power += square;
        real += square * gsm->cosine[i];
        imaginary += square * gsm->sine[i];
    }
    gsm->inputs[0] = x1;
    gsm->inputs[1] = x2;
    gsm->outputs[0] = y1;
    gsm->outputs[1] = y2;
    gsm->usual_power += POWER_UPDATE * (power - gsm->usual_power);
    if (power > LOUD_SHARE * gsm->usual_power) {
        gsm->ripple_real += RIPPLE_UPDATE * (real / power - gsm->ripple_real);
        gsm->ripple_imaginary += RIPPLE_UPDATE * (imaginary / power - gsm->ripple_imaginary);
        if (pow(gsm->ripple_real, 2) + pow(gsm->ripple_imaginary, 2) > BUZZ_RIPPLE * BUZZ_RIPPLE)
            gsm->hold_frames = (int)(HOLD_S * CTG_FRAME_HZ);
    }
    turn(gsm);
    if (gsm->hold_frames == 0)
        return false;
    gsm->hold_frames--;
    return true;
}
