#include "core/array.h"
#include "core/testing.h"
#include "ctg/agreement.h"

/* Peak flow by two meters, in l/min (Bland and Altman 1986). */
enum { SUBJECTS = 17 };
static const double WRIGHT[SUBJECTS] = {494, 395, 516, 434, 476, 557, 413, 442, 650,
                                        433, 417, 656, 267, 478, 178, 423, 427};
static const double MINI[SUBJECTS] = {512, 430, 520, 428, 500, 600, 364, 380, 658,
                                      445, 432, 626, 260, 477, 259, 350, 451};

static ctg_agreement agree(const double *x, const double *y, size_t count) {
    ctg_agreement_options options = ctg_agreement_defaults();
    ctg_agreement result;
    require(
        ctg_agree(&(ctg_pairs){(double *)x, (double *)y, count, 0, 4}, &options, &result, NULL));
    return result;
}

static ctg_agreement of_meters(double scale, double shift, double added_to_mini) {
    double x[SUBJECTS], y[SUBJECTS];
    for (size_t i = 0; i < SUBJECTS; i++) {
        x[i] = WRIGHT[i] * scale + shift;
        y[i] = (MINI[i] + added_to_mini) * scale + shift;
    }
    return agree(x, y, SUBJECTS);
}

TEST(concordance_is_that_of_epir) {
    ctg_agreement a = of_meters(1, 0, 0);
    assert_near(a.ccc, 0.942742, 5e-7);
    assert_near(a.ccc_lin.low, 0.850492, 5e-7);
    assert_near(a.ccc_lin.high, 0.978726, 5e-7);
    assert_near(a.pearson_r, 0.943279, 5e-7);
    assert_near(a.accuracy, 0.999431, 5e-7);
    assert_near(a.bias, 2.1, 0.05); /* These two as published. */
    assert_near(a.sd, 38.8, 0.05);
    a = of_meters(1, 0, 50);
    assert_near(a.ccc, 0.849750, 5e-7);
    assert_near(a.ccc_lin.low, 0.682371, 5e-7);
    assert_near(a.ccc_lin.high, 0.932467, 5e-7);
}

TEST(scale_and_level_change_nothing) {
    ctg_agreement plain = of_meters(1, 0, 0);
    const ctg_agreement others[] = {of_meters(1e-6, 0, 0), of_meters(1e9, 0, 0),
                                    of_meters(1, 1e9, 0)};
    for (size_t i = 0; i < CTG_COUNT(others); i++) {
        assert_near(others[i].ccc, plain.ccc, 1e-9);
        assert_near(others[i].ccc_boot.low, plain.ccc_boot.low, 1e-6);
        assert_near(others[i].deming_slope, plain.deming_slope, 1e-9);
    }
}

TEST(identical_sides_agree_exactly) {
    double x[500];
    uint64_t seed = 1;
    for (size_t count = 20; count <= CTG_COUNT(x); count += 120) {
        for (size_t i = 0; i < count; i++)
            x[i] = 140 + 9 * test_normal(&seed);
        ctg_agreement a = agree(x, x, count);
        assert_true(a.ccc == 1 && a.pearson_r == 1 && a.accuracy == 1 && a.ccc_lin.low == 1);
        assert_true(a.bias == 0 && a.loa_high == 0 && a.loa_high_boot.high == 0);
        assert_near(a.ccc_boot.low, 1, 1e-12);
    }
}

TEST(what_is_undefined_has_a_reason) {
    const double flat[] = {0.1, 0.1, 0.1}, rising[] = {1, 2, 4}, gaps[] = {NAN, 1, 2};
    ctg_agreement a = agree(rising, flat, 3);
    assert_true(a.ccc == 0 && isnan(a.pearson_r) && isnan(a.ccc_lin.low));
    assert_string_equal(a.reason, "the test is constant");
    a = agree(flat, flat, 3);
    assert_true(isnan(a.ccc) && a.bias == 0);
    assert_string_equal(a.reason, "both sides are constant");
    a = agree(rising, gaps, 3);
    assert_true(isnan(a.ccc) && isnan(a.bias) && a.tally.pairs == 2);
    assert_string_equal(a.reason, "under 3 pairs");
    a = agree((const double[]){1e200, -1e200, 0}, rising, 3);
    assert_true(isnan(a.ccc) && a.reason);
}

TEST(shares_count_what_they_say) {
    const double x[] = {123.3, 100, 100, 100, 100, 100, 100, 100, NAN, NAN};
    const double y[] = {128.3, 110, 111, 195, 52, 100, NAN, NAN, 100, NAN};
    ctg_agreement a = agree(x, y, CTG_COUNT(x));
    assert_near(a.within_5_pct, 100.0 * 2 / 6, 1e-9);
    assert_near(a.within_10_pct, 100.0 * 3 / 6, 1e-9);
    assert_near(a.ppa_pct, 100.0 * 3 / 8, 1e-9);
    assert_near(a.ppa_5_pct, 100.0 * 2 / 8, 1e-9);
    assert_near(a.coverage_pct, 75, 1e-9);
    assert_near(a.added_pct, 100.0 / 7, 1e-9);
    assert_near(a.doubled_pct, 100.0 / 6, 1e-9);
    assert_near(a.halved_pct, 100.0 / 6, 1e-9);
    assert_near(a.reference_lost_pct, 20, 1e-9);
    assert_near(a.test_lost_pct, 30, 1e-9);
    assert_near(a.mae, (5 + 10 + 11 + 95 + 48) / 6.0, 1e-9);
    assert_near(a.rmse, sqrt((25 + 100 + 121 + 9025 + 2304) / 6.0), 1e-9);
    assert_near(a.max_error, 95, 1e-9);
}

TEST(deming_finds_a_line_under_errors_in_both) {
    static double x[20000], y[20000];
    uint64_t seed = 2;
    for (size_t i = 0; i < CTG_COUNT(x); i++) {
        double truth = 10 * test_normal(&seed);
        x[i] = truth + 4 * test_normal(&seed);
        y[i] = 7 + 0.8 * truth + 8 * test_normal(&seed);
    }
    ctg_agreement_options options = ctg_agreement_defaults();
    options.deming_ratio = 4;
    options.resamples = 0;
    ctg_agreement a;
    require(ctg_agree(&(ctg_pairs){x, y, CTG_COUNT(x), 0, 4}, &options, &a, NULL));
    assert_near(a.deming_slope, 0.8, 0.02);
    assert_near(a.deming_intercept, 7, 0.2);
}

TEST(a_pool_is_its_pairs_together_with_limits_for_repeated_measures) {
    const double x[] = {10, 20, 30, 40, 50, 60, 70, 80, 90};
    const double y[] = {11, 23, 34, 46, 58, 58, 69, 81, 92};
    const ctg_pair_tally records[] = {agree(x, y, 2).tally, agree(x + 2, y + 2, 3).tally,
                                      agree(x, y, 0).tally, agree(x + 5, y + 5, 4).tally};
    ctg_agreement_options options = ctg_agreement_defaults();
    ctg_agreement pool, all = agree(x, y, CTG_COUNT(x));
    require(ctg_agree_pooled(records, CTG_COUNT(records), &options, &pool, NULL));
    assert_near(pool.ccc, all.ccc, 1e-12);
    assert_near(pool.rmse, all.rmse, 1e-12);
    assert_near(pool.mae, all.mae, 1e-12);
    /* The differences are (1, 3), (4, 6, 8) and (-2, -1, 1, 2). */
    double within = (2 + 8 + 10) / 6.0, between = (2 * 4 + 3 * 36 - 22 * 22 / 9.0) / 2;
    double size = (81 - 4 - 9 - 16) / (2 * 9.0);
    assert_near(pool.sd, sqrt(within + (between - within) / size), 1e-12);
    assert_true(pool.bias_boot.low < 0 && isnan(pool.ccc_lin.low));
}

TEST(pairing_bridges_no_gap_and_uses_no_sample_twice) {
    const double fast[] = {0, 1, 2, 3, 4, 5, NAN, 7, 8, 9}, slow[] = {10, 11, NAN, 13, 14};
    ctg_pairs pairs;
    require(ctg_pair(&(ctg_series){fast, 10, 0, 2}, &(ctg_series){slow, 5, 0, 1},
                     (ctg_test_clock){1, 0}, &pairs, NULL));
    require(pairs.count == 5);
    assert_true(pairs.reference[0] == 0 && pairs.test[0] == 11);
    assert_true(isnan(pairs.test[1]) && isnan(pairs.reference[3]) && isnan(pairs.test[4]));
    require(ctg_pairs_to_epochs(&pairs, 3, NULL) && pairs.count == 2);
    assert_true(pairs.reference[0] == 2 && pairs.test[0] == 12);
    assert_true(pairs.reference[1] == 8 && pairs.test[1] == 14);
    ctg_pairs_clear(&pairs);
}

RUN_TESTS(cmocka_unit_test(concordance_is_that_of_epir),
          cmocka_unit_test(scale_and_level_change_nothing),
          cmocka_unit_test(identical_sides_agree_exactly),
          cmocka_unit_test(what_is_undefined_has_a_reason),
          cmocka_unit_test(shares_count_what_they_say),
          cmocka_unit_test(deming_finds_a_line_under_errors_in_both),
          cmocka_unit_test(a_pool_is_its_pairs_together_with_limits_for_repeated_measures),
          cmocka_unit_test(pairing_bridges_no_gap_and_uses_no_sample_twice))
