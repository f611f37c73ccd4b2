/* Cleaning, spans, and the measures that have closed forms. */
#include "analysis/hrv/fixtures.h"

static ctg_record record_of(const double *ms, size_t count) {
    ctg_record record = {0};
    for (size_t i = 0; i < count; i++)
        add_beat(&record, ms[i]);
    return record;
}

TEST(no_difference_spans_a_rejected_interval) {
    static const double rejected_ms[] = {100, 260, 700, 900, 10000};
    for (size_t r = 0; r < CTG_COUNT(rejected_ms); r++) {
        ctg_record record = record_of((double[]){400, 410, rejected_ms[r], 480, 490}, 5);
        ctg_hrv_result result = measure(&record, ctg_hrv_defaults(CTG_FETAL));
        assert_near(result.rmssd_ms, 10, 1e-9);
        assert_near(result.pnn50_pct, 0, 0);
    }
}

TEST(exactly_50_ms_does_not_count) {
    /* At 360 Hz, 18 samples are 50 ms, and rounding puts some of these differences above it. */
    ctg_record record = {0};
    for (int samples = 200; samples <= 380; samples += 18)
        add_beat(&record, samples / 360.0 * 1000);
    add_beat(&record, 399 / 360.0 * 1000);
    assert_near(measure(&record, only(CTG_HRV_TIME)).pnn50_pct, 100.0 / 11, 1e-9);
}

TEST(each_kind_of_fault_gets_its_verdict) {
    static const struct {
        double ms;
        ctg_interval_verdict verdict;
    } faults[][2] = {
        {{330, CTG_INTERVAL_OUTLIER}, {440, CTG_INTERVAL_AFTER_EARLY}}, /* Premature. */
        {{375, CTG_INTERVAL_OUTLIER}, {430, CTG_INTERVAL_AFTER_EARLY}}, /* Under the tolerance. */
        {{405, CTG_INTERVAL_OUTLIER}, {490, CTG_INTERVAL_OUTLIER}},     /* Shown by its pause. */
        {{860, CTG_INTERVAL_OUTLIER}, {430, CTG_INTERVAL_NORMAL}},      /* A beat missed. */
        {{30, CTG_INTERVAL_RANGE}, {400, CTG_INTERVAL_AFTER_EARLY}},    /* One too many. */
        {{455, CTG_INTERVAL_NORMAL}, {405, CTG_INTERVAL_NORMAL}},
    };
    for (size_t f = 0; f < CTG_COUNT(faults); f++) {
        ctg_record record = {0};
        for (size_t i = 1; i <= 40; i++)
            add_beat(&record, i == 20 || i == 21 ? faults[f][i - 20].ms : 428 + (double)(i % 5));
        ctg_hrv_options options = ctg_hrv_defaults(CTG_FETAL);
        ctg_hrv *hrv = ctg_hrv_new(&record, &options, NULL, NULL);
        require(hrv);
        assert_int_equal(ctg_hrv_verdict(hrv, 0), CTG_INTERVAL_NONE);
        for (size_t i = 1; i <= 40; i++)
            assert_int_equal(ctg_hrv_verdict(hrv, i),
                             i == 20 || i == 21 ? faults[f][i - 20].verdict : CTG_INTERVAL_NORMAL);
        ctg_hrv_free(hrv);
        ctg_record_clear(&record);
    }
}

TEST(a_deep_fast_deceleration_is_not_rejected) {
    ctg_record record = {0};
    for (int i = 0; i < 120; i++)
        add_beat(&record, 430 + 500 * exp(-pow((i - 60) / 15.0, 2)));
    assert_near(measure(&record, ctg_hrv_defaults(CTG_FETAL)).rejected_count, 0, 0);
}

TEST(adjoining_spans_share_out_intervals_and_time) {
    uint64_t seed = 3;
    ctg_record record = {0};
    double lost_s = 0, rejected_s = 0, normal = 0;
    for (int i = 0; i < 500; i++) {
        double ms = i % 37 == 5 ? 2500 : 430 + 3 * test_normal(&seed);
        add_beat(&record, ms);
        if (ms > 2000) {
            rejected_s += ms / 1000;
        } else if (i % 23 == 7) {
            lose_last_interval(&record);
            lost_s += ms / 1000;
        } else {
            normal++;
        }
    }
    ctg_hrv_options options = ctg_hrv_defaults(CTG_FETAL);
    ctg_hrv *hrv = ctg_hrv_new(&record, &options, NULL, NULL);
    require(hrv);
    for (double start_s = 0; start_s < last_beat_s(&record);) {
        double end_s = fmin(start_s + 20 * test_uniform(&seed), last_beat_s(&record));
        ctg_hrv_result part;
        require(ctg_hrv_measure(hrv, start_s, end_s, &part, NULL));
        normal -= part.interval_count;
        lost_s -= part.lost_pct / 100 * (end_s - start_s);
        rejected_s -= part.rejected_pct / 100 * (end_s - start_s);
        start_s = end_s;
    }
    assert_near(normal, 0, 0);
    assert_near(lost_s, 0, 1e-9);
    assert_near(rejected_s, 0, 1e-9);
    ctg_hrv_free(hrv);
    ctg_record_clear(&record);
}

TEST(beats_out_of_order_are_refused) {
    ctg_record record = record_of((double[]){400, 400, 400}, 3);
    record.beats.items[2].time_s = record.beats.items[1].time_s;
    ctg_hrv_options options = ctg_hrv_defaults(CTG_FETAL);
    ctg_error error;
    assert_null(ctg_hrv_new(&record, &options, NULL, &error));
    assert_non_null(strstr(error.message, "beat 3"));
    ctg_record_clear(&record);
}

TEST(unknown_choices_have_no_name_and_are_refused) {
    assert_string_equal(ctg_interval_verdict_name(CTG_INTERVAL_AFTER_EARLY), "after_early");
    assert_null(ctg_interval_verdict_name(CTG_INTERVAL_AFTER_EARLY + 1));
    ctg_hrv_options options = ctg_hrv_defaults(CTG_FETAL);
    options.spectrum_method = CTG_SPECTRUM_LOMB + 1;
    assert_false(ctg_hrv_check(&options, NULL));
}

TEST(poincare_axes_of_a_sine) {
    ctg_record record = {0};
    const double angle = 2 * M_PI / 10;
    for (int i = 0; i <= 2000; i++)
        add_beat(&record, 430 + 10 * sin(angle * i));
    ctg_hrv_result result = measure(&record, only(CTG_HRV_POINCARE));
    assert_near(result.sd1_ms, 10 * sin(angle / 2), 0.005);
    assert_near(result.sd2_ms, 10 * cos(angle / 2), 0.005);
}

TEST(capacities_of_a_sawtooth) {
    /* Up by 2 ms nine times, then down by 18. Seven rises see a straight line, which gives 2, and
     * the two beside the fall give (2 + 2 + 2 - 18) / 4. The fall gives (2 - 18 - 18 + 2) / 4. */
    ctg_record record = {0};
    for (int i = 0; i < 1003; i++)
        add_beat(&record, 430 + 2 * (i % 10));
    ctg_hrv_result result = measure(&record, only(CTG_HRV_CAPACITY));
    assert_near(result.deceleration_capacity_ms, (7 * 2 - 2 * 3) / 9.0, 1e-9);
    assert_near(result.acceleration_capacity_ms, -8, 1e-9);

    for (int i = 0; i < 1003; i++)
        add_beat(&record, 430 + 5 * (i % 10)); /* The fall is now over 5%. */
    assert_true(isnan(measure(&record, only(CTG_HRV_CAPACITY)).acceleration_capacity_ms));
}

TEST(dfa_of_white_noise_and_of_a_random_walk) {
    uint64_t seed = 5;
    ctg_record white = {0}, walk = {0};
    double level_ms = 430;
    for (int i = 0; i < 20000; i++) {
        add_beat(&white, 430 + 5 * test_normal(&seed));
        level_ms += 0.3 * test_normal(&seed);
        add_beat(&walk, level_ms);
        if (i % 500 == 499) { /* A jump across a gap must not be seen. */
            lose_last_interval(&walk);
            level_ms = 400 + 200 * test_uniform(&seed);
        }
    }
    ctg_hrv_result result = measure(&white, only(CTG_HRV_DFA));
    /* White noise has F(n)^2 in proportion to n - 4/n, whose slopes over the two ranges these are.
     */
    assert_near(result.dfa_alpha1, 0.583, 0.02);
    assert_near(result.dfa_alpha2, 0.505, 0.03);
    assert_near(measure(&walk, only(CTG_HRV_DFA)).dfa_alpha2, 1.5, 0.05);
}

RUN_TESTS(cmocka_unit_test(no_difference_spans_a_rejected_interval),
          cmocka_unit_test(exactly_50_ms_does_not_count),
          cmocka_unit_test(each_kind_of_fault_gets_its_verdict),
          cmocka_unit_test(a_deep_fast_deceleration_is_not_rejected),
          cmocka_unit_test(adjoining_spans_share_out_intervals_and_time),
          cmocka_unit_test(beats_out_of_order_are_refused),
          cmocka_unit_test(unknown_choices_have_no_name_and_are_refused),
          cmocka_unit_test(poincare_axes_of_a_sine), cmocka_unit_test(capacities_of_a_sawtooth),
          cmocka_unit_test(dfa_of_white_noise_and_of_a_random_walk))
