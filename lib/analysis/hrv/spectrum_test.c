#include "analysis/hrv/fixtures.h"
#include "analysis/hrv/periodogram.h"

/* A sine of amplitude 10 ms, whose power is 50 ms², lost for `lost_s` of each `period_s`. */
static ctg_record sine(double mean_ms, double hz, double duration_s, double lost_s,
                       double period_s) {
    ctg_record record = {0};
    while (last_beat_s(&record) < duration_s) {
        double time_s = last_beat_s(&record) + mean_ms / 1000;
        add_beat(&record, mean_ms + 10 * sin(2 * M_PI * hz * time_s));
        if (fmod(time_s, period_s) < lost_s)
            lose_last_interval(&record);
    }
    return record;
}

TEST(a_sine_lands_in_its_band_by_either_method_at_any_rate) {
    static const double hz[CTG_BAND_COUNT] = {0.016, 0.1, 0.3, 0.85}, mean_ms[] = {300, 430};
    for (int trial = 0; trial < 4 * CTG_BAND_COUNT; trial++) {
        int band = trial / 4;
        ctg_hrv_options options = only(CTG_HRV_SPECTRUM);
        options.spectrum_method = trial % 2 ? CTG_SPECTRUM_LOMB : CTG_SPECTRUM_WELCH;
        ctg_record record = sine(mean_ms[trial / 2 % 2], hz[band], 300, 0, 1);
        ctg_hrv_result result = measure(&record, options);
        for (int other = 0; other < CTG_BAND_COUNT; other++)
            assert_near(result.band_ms2[other], other == band ? 50 : 0, other == band ? 1.5 : 0.1);
        if (band != CTG_VLF)
            assert_near(result.peak_hz, hz[band], 0.0005);
    }
}

TEST(short_gaps_are_bridged_and_long_ones_are_not) {
    ctg_record record = sine(430, 0.1, 600, 0.9, 23);
    ctg_hrv_result result = measure(&record, only(CTG_HRV_SPECTRUM));
    assert_int_equal(result.spectrum_method, CTG_SPECTRUM_WELCH);
    assert_near(result.band_ms2[CTG_LF], 50, 1);

    record = sine(430, 0.1, 600, 12, 47);
    result = measure(&record, only(CTG_HRV_SPECTRUM));
    assert_int_equal(result.spectrum_method, CTG_SPECTRUM_LOMB);
    assert_near(result.band_ms2[CTG_LF], 50, 4);
    assert_near(result.peak_hz, 0.1, 0.001);
}

TEST(gaps_do_not_bury_a_weak_fast_wave_under_a_strong_slow_one) {
    uint64_t seed = 9;
    ctg_record record = {0};
    while (last_beat_s(&record) < 900) {
        double time_s = last_beat_s(&record) + 0.43;
        add_beat(&record,
                 430 + 30 * sin(2 * M_PI * 0.02 * time_s) + 2 * sin(2 * M_PI * 0.7 * time_s));
        if (test_uniform(&seed) < 0.1)
            lose_last_interval(&record);
    }
    ctg_hrv_options options = only(CTG_HRV_SPECTRUM);
    options.spectrum_method = CTG_SPECTRUM_LOMB;
    ctg_hrv_result result = measure(&record, options);
    assert_near(result.band_ms2[CTG_VLF], 450, 60);
    assert_near(result.band_ms2[CTG_HF], 2, 0.4);
    assert_near(result.band_ms2[CTG_MF], 0, 1);
}

TEST(a_band_that_cannot_be_seen_is_missing) {
    ctg_record record = sine(430, 0.3, 40, 0, 1);
    ctg_hrv_result result = measure(&record, only(CTG_HRV_SPECTRUM));
    assert_true(isnan(result.band_ms2[CTG_VLF]) && isnan(result.band_ms2[CTG_LF]));
    assert_true(isnan(result.band_ratio));
    assert_near(result.band_ms2[CTG_MF], 50, 1);

    record = sine(1100, 0.1, 300, 0, 1); /* Half of 55 bpm is under 0.5 Hz. */
    result = measure(&record, only(CTG_HRV_SPECTRUM));
    assert_true(isnan(result.band_ms2[CTG_HF]));
    assert_near(result.band_ms2[CTG_LF], 50, 1);
}

/* The squares that a fitted sine and cosine explain, from the normal equations. */
static double explained(const double *time_s, const double *values, size_t count, double hz) {
    double cc = 0, ss = 0, cs = 0, yc = 0, ys = 0;
    for (size_t i = 0; i < count; i++) {
        double c = cos(2 * M_PI * hz * time_s[i]), s = sin(2 * M_PI * hz * time_s[i]);
        cc += c * c;
        ss += s * s;
        cs += c * s;
        yc += values[i] * c;
        ys += values[i] * s;
    }
    return (ss * yc * yc - 2 * cs * yc * ys + cc * ys * ys) / (cc * ss - cs * cs);
}

TEST(fast_lomb_equals_a_least_squares_fit) {
    enum { COUNT = 100 };
    const double length_s = 60;
    double time_s[COUNT], ms[COUNT], tapered[COUNT], mean_ms = 0, taper_squares = 0;
    bool follows[COUNT] = {0};
    uint64_t seed = 4;
    /* Mirrored about the middle, the values have no trend but their mean. */
    for (size_t i = 0; i < COUNT / 2; i++) {
        time_s[i] = i ? time_s[i - 1] + 0.2 + 0.6 * test_uniform(&seed) : 0;
        time_s[COUNT - 1 - i] = length_s - time_s[i];
        ms[i] = ms[COUNT - 1 - i] = 430 + 10 * test_normal(&seed);
        mean_ms += 2 * ms[i] / COUNT;
    }
    for (size_t i = 0; i < COUNT; i++) {
        double taper = pow(sin(M_PI * time_s[i] / length_s), 2);
        tapered[i] = taper * (ms[i] - mean_ms);
        taper_squares += taper * taper;
    }
    ctg_periodogram sum;
    require(ctg_periodogram_open(&sum, length_s, false, NULL));
    require(ctg_add_lomb(&sum, (ctg_nn_series){time_s, ms, follows, COUNT}, 0.43, 1, NULL));
    for (size_t k = 1; k < sum.count; k++) {
        double direct = explained(time_s, tapered, COUNT, (double)k * sum.step_hz);
        assert_near(sum.density[k], direct * COUNT * 0.43 / taper_squares,
                    0.02 + 0.02 * direct / 100);
    }
    ctg_periodogram_close(&sum);
}

RUN_TESTS(cmocka_unit_test(a_sine_lands_in_its_band_by_either_method_at_any_rate),
          cmocka_unit_test(short_gaps_are_bridged_and_long_ones_are_not),
          cmocka_unit_test(gaps_do_not_bury_a_weak_fast_wave_under_a_strong_slow_one),
          cmocka_unit_test(a_band_that_cannot_be_seen_is_missing),
          cmocka_unit_test(fast_lomb_equals_a_least_squares_fit))
