#include "sources/ecg/peak.h"

#include "sources/ecg/lead_testing.h"

enum { RATE_HZ = 500, SPAN = 2 * RATE_HZ, SPANS = 10, HOLD_OFF = RATE_HZ / 4 };

static int by_size(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* The textbook difference equation of a second-order Butterworth high-pass at 10 Hz. */
static void rectify(double *rectified) {
    double k = tan(M_PI * 10 / RATE_HZ), scale = 1 + M_SQRT2 * k + k * k;
    double x1 = ecg.samples[0][0], x2 = x1, y1 = 0, y2 = 0;
    for (size_t i = 0; i < ecg.count; i++) {
        double x = ecg.samples[0][i];
        double y =
            (x - 2 * x1 + x2 - 2 * (k * k - 1) * y1 - (1 - M_SQRT2 * k + k * k) * y2) / scale;
        x2 = x1, x1 = x, y2 = y1, y1 = y;
        rectified[i] = fabs(y);
    }
}

static double threshold_of(const double *rectified, size_t span) {
    double tops[5] = {0};
    size_t count = ctg_min_size(span + 1, 5);
    for (size_t back = 0; back < count; back++)
        for (size_t i = 0; i < SPAN; i++)
            tops[back] = fmax(tops[back], rectified[(span - back) * SPAN + i]);
    qsort(tops, count, sizeof *tops, by_size);
    return (tops[count / 2] + tops[(count - 1) / 2]) / 4;
}

TEST(equals_the_direct_computation) {
    static double rectified[SPAN * SPANS];
    for (size_t trial = 0; trial < 8; trial++) {
        start_ecg(CTG_FETAL, 2 * SPANS, RATE_HZ);
        double next_s = add_rhythm(0.3, 9, 90 + 20 * (double)trial, 0.2, 1, 0.3);
        add_rhythm(next_s, 20, 140, 0.2, trial % 2 ? -3 : 0.6, 0.3);
        add_noise(0, 0, 20, 0.02 * (double)(trial + 1));
        run_method(&ctg_ecg_peak, false, 1 + 331 * trial);
        rectify(rectified);
        size_t found = 0, free_from = 0;
        for (size_t span = 0; span < SPANS; span++) {
            double threshold = threshold_of(rectified, span);
            for (size_t i = span * SPAN; i < (span + 1) * SPAN; i++) {
                if (i < free_from || rectified[i] <= threshold)
                    continue;
                require(found < beats.count);
                assert_near(beats.items[found++].time_s, (double)i / RATE_HZ, 1e-12);
                free_from = i + HOLD_OFF;
            }
        }
        assert_int_equal(beats.count, found);
        assert_true(found > 30);
    }
}

TEST(no_interval_spans_a_gap) {
    start_ecg(CTG_FETAL, 10, RATE_HZ);
    add_rhythm(0.25, 10, 120, 0, 1, 0.2);
    overwrite(0, 4.5, 4.6, NAN);
    run_method(&ctg_ecg_peak, false, 100);
    assert_int_equal(beats.count, 20);
    for (size_t i = 1; i < beats.count; i++) {
        if (i == 9)
            assert_true(isnan(beats.items[i].rr_ms));
        else
            assert_near(beats.items[i].rr_ms, 500, 1e-9);
    }
}

TEST(a_flat_lead_has_no_beats) {
    start_ecg(CTG_FETAL, 10, RATE_HZ);
    for (int level = 0; level < 2; level++) {
        overwrite(0, 0, 10, 1234.5 * level);
        run_method(&ctg_ecg_peak, false, 100);
        assert_int_equal(beats.count, 0);
    }
}

RUN_TESTS(cmocka_unit_test(equals_the_direct_computation),
          cmocka_unit_test(no_interval_spans_a_gap), cmocka_unit_test(a_flat_lead_has_no_beats))
