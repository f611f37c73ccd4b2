#include "dsp/pitch_finder.h"

#include "core/testing.h"

enum { SHORTEST = 50, LONGEST = 300, RATE_HZ = 200 };
static const ctg_pitch_options CLASSIC = {SHORTEST, LONGEST, 0.85};

static void assert_direct_sums(ctg_pitch_finder *finder, const double *latest) {
    const double *y = latest - LONGEST;
    for (int n = SHORTEST; n <= LONGEST; n++) {
        double xy = 0, xx = 0, yy = 0;
        for (int i = 0; i < n; i++) {
            xy += y[i - n] * y[i];
            xx += y[i - n] * y[i - n];
            yy += y[i] * y[i];
        }
        ctg_pitch_sums sums = ctg_pitch_finder_sums(finder, n);
        assert_near(sums.xy, xy, 1e-9 * sqrt(xx * yy));
        assert_near(sums.xx, xx, 1e-9 * xx);
        assert_near(sums.yy, yy, 1e-9 * yy);
    }
}

TEST(sliding_sums_equal_direct_sums_after_hours_of_loud_and_quiet) {
    enum { HOUR = 3600 * RATE_HZ, COUNT = 2 * HOUR, PASSAGE = 2 * LONGEST + 400 };
    static const double levels[] = {1e9, 1e-6, 1, 0, 1e12, 1e-9, 1e-3};
    double *x = malloc(COUNT * sizeof *x);
    ctg_pitch_finder *finder = ctg_pitch_finder_new(&CLASSIC, NULL);
    require(x && finder);
    uint64_t seed = 1;
    for (int i = 0; i < COUNT; i++) {
        /* A steady hour, then one that leaps between levels, watched closely at its end. */
        x[i] = (i < HOUR ? 1 : levels[i / PASSAGE % 7]) * test_uniform(&seed);
        ctg_pitch_finder_push(finder, x[i]);
        if (i % 60000 == 59999 || (i > COUNT - 8 * PASSAGE && i % 50 == 0))
            assert_direct_sums(finder, x + i);
    }
    ctg_pitch_finder_free(finder);
    free(x);
}

static ctg_period period_of(double (*signal)(double sample, double shape), double shape) {
    ctg_pitch_finder *finder = ctg_pitch_finder_new(&CLASSIC, NULL);
    require(finder);
    for (int i = 0; i < 3 * LONGEST; i++)
        ctg_pitch_finder_push(finder, signal(i, shape));
    ctg_period period = ctg_pitch_finder_period(finder);
    ctg_pitch_finder_free(finder);
    return period;
}

static double pulses(double sample, double period) {
    return pow(sin(M_PI * sample / period), 8);
}

TEST(finds_periods_between_samples_and_not_their_multiples) {
    /* Twice 70.5 and three times 83.33 are whole, so they correlate better than the period. */
    static const double periods[] = {50, 50.4, 70.5, 250 / 3.0, 99.9, 149.75, 211.2, 300};
    for (size_t i = 0; i < sizeof periods / sizeof *periods; i++) {
        ctg_period found = period_of(pulses, periods[i]);
        assert_near(found.samples, periods[i], 0.01);
        assert_near(found.quality, 1, 0.01);
    }
}

/* Two pulses 200 samples apart; the second has an echo. So rho(200) = 1 / sqrt(1 + echo^2). */
static double echoed(double sample, double echo) {
    return (sample == 450) + (sample == 650) + echo * (sample == 652);
}

static double echo_for(double rho) {
    return sqrt(1 / (rho * rho) - 1);
}

TEST(low_correlation_is_signal_loss) {
    assert_near(period_of(echoed, echo_for(0.851)).samples, 200, 0.5);
    assert_true(isnan(period_of(echoed, echo_for(0.849)).samples));
}

static double fading(double sample, double ratio) {
    return pow(ratio, sample);
}

TEST(steady_and_fading_signals_have_no_period) {
    assert_true(isnan(period_of(fading, 1).samples));
    assert_true(isnan(period_of(fading, 0.99).samples));
    assert_true(isnan(period_of(fading, 0).samples));
}

TEST(no_period_spans_a_gap) {
    ctg_pitch_finder *finder = ctg_pitch_finder_new(&CLASSIC, NULL);
    require(finder);
    for (int i = -1000; i < 1000; i++) {
        ctg_pitch_finder_push(finder, i ? pulses(i, i < 0 ? 100 : 80) : NAN);
        if (i >= 0 && i <= 2 * LONGEST)
            assert_true(isnan(ctg_pitch_finder_period(finder).samples));
    }
    assert_near(ctg_pitch_finder_period(finder).samples, 80, 1e-6);
    ctg_pitch_finder_free(finder);
}

RUN_TESTS(cmocka_unit_test(sliding_sums_equal_direct_sums_after_hours_of_loud_and_quiet),
          cmocka_unit_test(finds_periods_between_samples_and_not_their_multiples),
          cmocka_unit_test(low_correlation_is_signal_loss),
          cmocka_unit_test(steady_and_fading_signals_have_no_period),
          cmocka_unit_test(no_period_spans_a_gap))
