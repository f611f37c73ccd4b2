#include "dsp/biquad.h"

#include <complex.h>

#include "core/testing.h"

enum { RATE_HZ = 1000, CORNER_HZ = 50 };

/* The transform of the impulse response, so that ctg_biquad_step() is tested too. */
static double complex response(ctg_biquad filter, double frequency_hz) {
    double complex sum = 0;
    for (int i = 0; i < RATE_HZ; i++)
        sum += ctg_biquad_step(&filter, i == 0) * cexp(-2 * M_PI * I * frequency_hz * i / RATE_HZ);
    return sum;
}

static double gain(ctg_biquad filter, double frequency_hz) {
    return cabs(response(filter, frequency_hz));
}

TEST(gains_are_those_of_the_analogue_filters) {
    const double q = 3;
    for (int hz = 0; hz < RATE_HZ / 2; hz += 25) {
        double w = tan(M_PI * hz / RATE_HZ) / tan(M_PI * CORNER_HZ / RATE_HZ);
        double butterworth = sqrt(1 + pow(w, 4)), resonance = hypot(1 - w * w, w / q);
        assert_near(gain(ctg_biquad_lowpass(CORNER_HZ, CTG_Q_BUTTERWORTH, RATE_HZ), hz),
                    1 / butterworth, 1e-9);
        assert_near(gain(ctg_biquad_highpass(CORNER_HZ, CTG_Q_BUTTERWORTH, RATE_HZ), hz),
                    w * w / butterworth, 1e-9);
        assert_near(gain(ctg_biquad_bandpass(CORNER_HZ, q, RATE_HZ), hz), w / q / resonance, 1e-9);
        assert_near(gain(ctg_biquad_notch(CORNER_HZ, q, RATE_HZ), hz), fabs(1 - w * w) / resonance,
                    1e-9);
    }
}

TEST(bessel_halves_the_power_at_its_corner_and_has_a_flat_delay) {
    ctg_biquad filter = ctg_biquad_bessel(10, RATE_HZ);
    assert_near(gain(filter, 0), 1, 1e-9);
    assert_near(gain(filter, 10), M_SQRT1_2, 1e-9);
    /* Tables give 1.3617 s for a corner at 1 rad/s. */
    for (int hz = 1; hz <= 4; hz++)
        assert_near(-carg(response(filter, hz)) / (2 * M_PI * hz), 1.3617 / (2 * M_PI * 10), 1e-4);
}

TEST(a_settled_filter_sees_no_step) {
    ctg_biquad low = ctg_biquad_lowpass(5, 2, RATE_HZ), high = ctg_biquad_highpass(5, 2, RATE_HZ);
    ctg_biquad_settle(&low, 140);
    ctg_biquad_settle(&high, 140);
    for (int i = 0; i < 100; i++) {
        assert_near(ctg_biquad_step(&low, 140), 140, 1e-8);
        assert_near(ctg_biquad_step(&high, 140), 0, 1e-8);
    }
}

TEST(zero_phase_squares_the_gain_and_adds_no_delay) {
    double values[RATE_HZ];
    for (int i = 0; i < RATE_HZ; i++)
        values[i] = sin(2 * M_PI * CORNER_HZ * i / RATE_HZ);
    ctg_biquad filter = ctg_biquad_lowpass(CORNER_HZ, CTG_Q_BUTTERWORTH, RATE_HZ);
    ctg_biquad_zero_phase(filter, NULL, 0);
    ctg_biquad_zero_phase(filter, values, RATE_HZ);
    for (int i = 200; i < RATE_HZ - 200; i++)
        assert_near(values[i], sin(2 * M_PI * CORNER_HZ * i / RATE_HZ) / 2, 1e-9);
}

TEST(silence_does_not_decay_into_subnormal_numbers) {
    ctg_biquad filter = ctg_biquad_lowpass(CORNER_HZ, CTG_Q_BUTTERWORTH, RATE_HZ);
    for (int i = 0; i < 10 * RATE_HZ; i++)
        assert_int_not_equal(fpclassify(ctg_biquad_step(&filter, i == 0)), FP_SUBNORMAL);
}

RUN_TESTS(cmocka_unit_test(gains_are_those_of_the_analogue_filters),
          cmocka_unit_test(bessel_halves_the_power_at_its_corner_and_has_a_flat_delay),
          cmocka_unit_test(a_settled_filter_sees_no_step),
          cmocka_unit_test(zero_phase_squares_the_gain_and_adds_no_delay),
          cmocka_unit_test(silence_does_not_decay_into_subnormal_numbers))
