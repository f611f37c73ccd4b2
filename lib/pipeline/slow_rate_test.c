#include "pipeline/slow_rate.h"

#include "core/testing.h"

/* How many warnings follow so many seconds at 80 bpm, at 140 bpm and without a rate. */
static size_t warnings_after(ctg_analysis analysis, ctg_method method, double slow_s, double fast_s,
                             bool ends) {
    ctg_record record = {0};
    analysis.max_bpm = 240;
    ctg_slow_rate_check check = ctg_slow_rate_check_for(
        &method, &(ctg_method_setup){.analysis = analysis, .warnings = &record.warnings});
    ctg_slow_rate_check_add(&check, 80, slow_s);
    ctg_slow_rate_check_add(&check, 140, fast_s);
    ctg_slow_rate_check_add(&check, NAN, 1000);
    if (ends)
        ctg_slow_rate_check_finish(&check);
    size_t count = record.warnings.count;
    ctg_record_clear(&record);
    return count;
}

static const ctg_method ONE_HEART = {0}, BOTH_HEARTS = {.finds_both_hearts = true};
static const ctg_analysis FETUS = {.subject = CTG_FETAL}, ADULT = {.subject = CTG_ADULT},
                          LIVE = {.subject = CTG_FETAL, .live = true};

TEST(it_warns_if_over_half_of_the_time_with_a_rate_is_slow) {
    assert_int_equal(warnings_after(FETUS, ONE_HEART, 31, 30, true), 1);
    assert_int_equal(warnings_after(FETUS, ONE_HEART, 30, 30, true), 0);
    assert_int_equal(warnings_after(FETUS, ONE_HEART, 0, 0, true), 0);
}

TEST(it_is_silent_where_the_heart_is_known) {
    assert_int_equal(warnings_after(ADULT, ONE_HEART, 60, 0, true), 0);
    assert_int_equal(warnings_after(FETUS, BOTH_HEARTS, 60, 0, true), 0);
}

TEST(a_stream_is_warned_of_after_two_minutes) {
    assert_int_equal(warnings_after(LIVE, ONE_HEART, 119, 0, false), 0);
    assert_int_equal(warnings_after(LIVE, ONE_HEART, 120, 0, false), 1);
    assert_int_equal(warnings_after(FETUS, ONE_HEART, 120, 0, false), 0);
}

RUN_TESTS(cmocka_unit_test(it_warns_if_over_half_of_the_time_with_a_rate_is_slow),
          cmocka_unit_test(it_is_silent_where_the_heart_is_known),
          cmocka_unit_test(a_stream_is_warned_of_after_two_minutes))
