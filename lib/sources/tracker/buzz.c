#include "sources/tracker/buzz.h"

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

ctg_buzz ctg_buzz_start(size_t hop) {
    double rate_hz = (double)hop * CTG_FRAME_HZ, step = 2 * M_PI * PULSE_HZ / rate_hz;
    if (rate_hz < MIN_RATE_HZ)
        return (ctg_buzz){0};
    ctg_buzz buzz = {
        .hop = hop,
        .highpass = ctg_biquad_highpass(HIGHPASS_HZ, CTG_Q_BUTTERWORTH, rate_hz),
        .turn_cosine = cos(step * (double)hop),
        .turn_sine = sin(step * (double)hop),
    };
    for (size_t i = 0; i < hop; i++) {
        buzz.cosine[i] = cos(step * (double)i);
        buzz.sine[i] = sin(step * (double)i);
    }
    return buzz;
}

/* Restates the running ripple from the start of the next hop. */
static void turn(ctg_buzz *buzz) {
    double real = buzz->ripple_real, imaginary = buzz->ripple_imaginary;
    buzz->ripple_real = real * buzz->turn_cosine + imaginary * buzz->turn_sine;
    buzz->ripple_imaginary = imaginary * buzz->turn_cosine - real * buzz->turn_sine;
}

bool ctg_buzz_step(ctg_buzz *buzz, const double *samples) {
    ctg_biquad highpass = buzz->highpass;
    double power = 0, real = 0, imaginary = 0;
    for (size_t i = 0; i < buzz->hop; i++) {
        double value = ctg_biquad_step(&highpass, samples[i]), square = value * value;
        power += square;
        real += square * buzz->cosine[i];
        imaginary += square * buzz->sine[i];
    }
    buzz->highpass = highpass;
    buzz->usual_power += POWER_UPDATE * (power - buzz->usual_power);
    if (power > LOUD_SHARE * buzz->usual_power) {
        buzz->ripple_real += RIPPLE_UPDATE * (real / power - buzz->ripple_real);
        buzz->ripple_imaginary += RIPPLE_UPDATE * (imaginary / power - buzz->ripple_imaginary);
        if (hypot(buzz->ripple_real, buzz->ripple_imaginary) > BUZZ_RIPPLE)
            buzz->hold_frames = (int)(HOLD_S * CTG_FRAME_HZ);
    }
    turn(buzz);
    if (buzz->hold_frames == 0)
        return false;
    buzz->hold_frames--;
    return true;
}
