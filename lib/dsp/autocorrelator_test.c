#include "dsp/autocorrelator.h"

#include "core/testing.h"

enum { WINDOW = 480 };
static const ctg_autocorrelator_options CLASSIC = {60, WINDOW, 0.3};

static double pulse(double sample, double period) {
    return pow(sin(M_PI * sample / period), 16);
}

static ctg_autocorrelator *fed_with_pulses(ctg_autocorrelator_options options, double period) {
    ctg_autocorrelator *acf = ctg_autocorrelator_new(&options, NULL);
    require(acf);
    for (size_t i = 0; i < 3 * options.longest; i++)
        ctg_autocorrelator_push(acf, pulse((double)i, period));
    return acf;
}

TEST(sliding_sums_equal_direct_sums_through_loud_and_quiet) {
    enum { COUNT = 24000, PASSAGE = 3000 };
    static const double levels[] = {1, 1e9, 1e-6, 0, 1e-3, 1e12, 0, 1};
    static double x[COUNT];
    uint64_t seed = 1;
    ctg_autocorrelator *acf = ctg_autocorrelator_new(&CLASSIC, NULL);
    require(acf);
    for (int i = 0; i < COUNT; i++) {
        x[i] = levels[i / PASSAGE] * test_uniform(&seed);
        ctg_autocorrelator_push(acf, x[i]);
        if (i % 499)
            continue;
        const double *r = ctg_autocorrelator_sums(acf);
        for (int lag = 0; lag <= WINDOW; lag++) {
            double direct = 0;
            for (int j = i; j > i - WINDOW && j >= lag; j--)
                direct += x[j] * x[j - lag];
            assert_near(r[lag], direct, 1e-9 * fmax(direct, r[0]));
        }
    }
    ctg_autocorrelator_free(acf);
}

TEST(input_at_120_bpm_peaks_every_120_lags) {
    ctg_autocorrelator *acf = fed_with_pulses(CLASSIC, 120);
    const double *r = ctg_autocorrelator_sums(acf);
    for (int lag = 120; lag <= WINDOW; lag += 120) {
        assert_near(r[lag], r[0], 1e-9);
        assert_true(r[lag - 1] < r[lag] && r[lag - 60] < r[lag] / 100);
    }
    assert_near(ctg_autocorrelator_period(acf).samples, 120, 1e-9);
    assert_near(ctg_autocorrelator_period(acf).quality, 1, 1e-9);
    ctg_autocorrelator_free(acf);
}

static void set_run(double *r, int first, int last, double value) {
    for (int lag = first; lag <= last; lag++)
        r[lag] = value;
}

TEST(peaks_follow_the_rules) {
    double r[WINDOW + 1] = {0};
    set_run(r, 0, 10, 10);
    set_run(r, 40, 44, 10);    /* Too near lag 0. */
    set_run(r, 70, 71, 10);    /* Too narrow. */
    set_run(r, 80, 89, 6.999); /* Too low. */
    assert_true(isnan(ctg_period_of_peaks(r, WINDOW, &CLASSIC)));

    set_run(r, 99, 100, 8);
    r[101] = 9;
    set_run(r, 150, 154, 10); /* Too near the last peak. */
    set_run(r, 204, 208, 7.5);
    set_run(r, 470, 480, 10); /* Cut off. */
    double first = (99 * 8 + 100 * 8 + 101 * 9) / 25.0;
    assert_near(ctg_period_of_peaks(r, WINDOW, &CLASSIC), (25 * first + 37.5 * 206 / 2) / 62.5,
                1e-12);

    set_run(r, 11, 469, 0);
    assert_near(ctg_period_of_peaks(r, WINDOW, &CLASSIC), 475, 1e-12);
    assert_true(isnan(ctg_period_of_peaks(r, WINDOW - 1, &CLASSIC)));
    set_run(r, 0, WINDOW, 10);
    assert_true(isnan(ctg_period_of_peaks(r, WINDOW, &CLASSIC)));
}

TEST(serves_another_range) {
    /* Breathing at 6 to 40 a minute, sampled at 10 Hz. */
    ctg_autocorrelator *acf = fed_with_pulses((ctg_autocorrelator_options){15, 100, 0.3}, 42.5);
    assert_near(ctg_autocorrelator_period(acf).samples, 42.5, 0.3);
    ctg_autocorrelator_free(acf);
}

TEST(no_period_spans_a_gap) {
    ctg_autocorrelator *acf = fed_with_pulses(CLASSIC, 120);
    ctg_autocorrelator_push(acf, NAN);
    for (int i = 0; i < 2 * WINDOW; i++) {
        if (i < WINDOW + 96)
            assert_true(isnan(ctg_autocorrelator_period(acf).samples));
        ctg_autocorrelator_push(acf, pulse(i, 96));
    }
    assert_near(ctg_autocorrelator_period(acf).samples, 96, 1e-9);
    ctg_autocorrelator_free(acf);
}

TEST(bad_options_are_refused) {
    assert_null(ctg_autocorrelator_new(&(ctg_autocorrelator_options){60, 60, 0.3}, NULL));
    assert_null(ctg_autocorrelator_new(&(ctg_autocorrelator_options){60, 480, 1}, NULL));
    assert_null(ctg_autocorrelator_new(&(ctg_autocorrelator_options){60, 480, NAN}, NULL));
}

RUN_TESTS(cmocka_unit_test(sliding_sums_equal_direct_sums_through_loud_and_quiet),
          cmocka_unit_test(input_at_120_bpm_peaks_every_120_lags),
          cmocka_unit_test(peaks_follow_the_rules), cmocka_unit_test(serves_another_range),
          cmocka_unit_test(no_period_spans_a_gap), cmocka_unit_test(bad_options_are_refused))
