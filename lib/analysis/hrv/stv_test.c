/* Traces built epoch by epoch, so that each minute's STV and range are known. */
#include "analysis/hrv/fixtures.h"

enum { MINUTES = 20, EPOCHS = 16 * MINUTES, TENTH = 16 * 10 };

/* Sets `count` epochs to alternate about a level, `step_ms` apart. */
static void alternate(double *ms, size_t count, double level_ms, double step_ms) {
    for (size_t e = 0; e < count; e++)
        ms[e] = level_ms + (e % 2 ? step_ms : -step_ms) / 2;
}

static ctg_record trace_of(const double *ms) {
    ctg_record record = {.kinds = CTG_TRACE};
    for (size_t i = 0; i < 15 * EPOCHS; i++) {
        ctg_trace_row row = ctg_trace_lost_row();
        row.fhr_bpm = 60000 / ms[i / 15];
        row.status = isnan(row.fhr_bpm) ? CTG_STATUS_LOST : CTG_STATUS_OK;
        require(ctg_trace_append(&record.trace, &row, NULL));
    }
    return record;
}

static ctg_hrv_result measure_epochs(const double *ms) {
    ctg_record record = trace_of(ms);
    return measure(&record, only(CTG_HRV_STV));
}

TEST(stv_and_ltv_are_the_step_of_an_alternation) {
    double ms[EPOCHS];
    alternate(ms, EPOCHS, 430, 8);
    ctg_hrv_result result = measure_epochs(ms);
    assert_near(result.stv_ms, 8, 1e-9);
    assert_near(result.ltv_ms, 8, 0.05); /* The baseline is not quite flat at the ends. */
    assert_near(result.stv_minutes, MINUTES, 0);
    assert_true(isnan(result.rmssd_ms) && isnan(result.sdnn_ms) && isnan(result.interval_count));
}

TEST(beats_give_the_stv_of_their_rate) {
    /* A sine of period 60 s moves 4 amplitudes in 16 steps, of which a minute holds 15. */
    ctg_record record = {0};
    while (last_beat_s(&record) < 60 * MINUTES)
        add_beat(&record, 430 + 20 * cos(2 * M_PI * last_beat_s(&record) / 60));
    assert_near(measure(&record, only(CTG_HRV_STV)).stv_ms, 4 * 20 * cos(M_PI / 16) / 15, 0.1);
}

TEST(episodes_need_five_minutes_of_six) {
    double ms[EPOCHS];
    alternate(ms, EPOCHS, 430, 20);
    alternate(ms, 16 * 8, 430, 40);
    alternate(ms + 16 * 14, 16, 430, 40);
    ctg_hrv_result result = measure_epochs(ms);
    /* The eighth minute is in episodes of both kinds. */
    assert_near(result.high_variation_minutes, 7, 0);
    assert_near(result.low_variation_minutes, 13, 0);
}

TEST(minutes_that_decelerate_or_are_half_lost_are_skipped) {
    double ms[EPOCHS];
    alternate(ms, EPOCHS, 430, 8);
    alternate(ms + TENTH + 3, 10, 520, 20);
    for (size_t e = 0; e < 9; e++)
        ms[16 * 3 + e] = NAN;
    ctg_hrv_result result = measure_epochs(ms);
    assert_near(result.stv_minutes, MINUTES - 2, 0);
    assert_near(result.stv_ms, 8, 1e-9);
}

TEST(outliers_go_with_their_neighbours_unless_they_accelerate) {
    double ms[EPOCHS];
    alternate(ms, EPOCHS, 430, 8);
    ms[TENTH + 5] = ms[TENTH + 8] = 470;
    ms[TENTH + 6] = ms[TENTH + 7] = 520;
    assert_near(measure_epochs(ms).stv_ms, 8, 1e-9);

    alternate(ms, EPOCHS, 430, 8);
    alternate(ms + TENTH, 16, 345, 16);
    assert_near(measure_epochs(ms).stv_ms, (19 * 8 + 16) / 20.0, 1e-9);
}

TEST(halved_and_doubled_samples_are_dropped) {
    double ms[EPOCHS];
    alternate(ms, EPOCHS, 430, 8);
    ctg_record record = trace_of(ms);
    for (size_t i = 7; i < record.trace.count; i += 40)
        record.trace.fhr_bpm[i] *= i % 80 == 7 ? 0.5 : 2;
    assert_near(measure(&record, only(CTG_HRV_STV)).stv_ms, 8, 1e-9);
}

TEST(either_limit_leaves_out_wild_minutes) {
    double ms[EPOCHS];
    alternate(ms, EPOCHS, 430, 4);
    alternate(ms + TENTH, 16, 430, 14);
    alternate(ms + TENTH + 32, 16, 430, 40);
    assert_near(measure_epochs(ms).stv_ms, 4, 1e-9);
    ctg_record record = trace_of(ms);
    ctg_hrv_options options = only(CTG_HRV_STV);
    options.stv_limit = CTG_STV_LIMIT_MEAN;
    assert_near(measure(&record, options).stv_ms, (18 * 4 + 14) / 19.0, 1e-9);
}

RUN_TESTS(cmocka_unit_test(stv_and_ltv_are_the_step_of_an_alternation),
          cmocka_unit_test(beats_give_the_stv_of_their_rate),
          cmocka_unit_test(episodes_need_five_minutes_of_six),
          cmocka_unit_test(minutes_that_decelerate_or_are_half_lost_are_skipped),
          cmocka_unit_test(outliers_go_with_their_neighbours_unless_they_accelerate),
          cmocka_unit_test(halved_and_doubled_samples_are_dropped),
          cmocka_unit_test(either_limit_leaves_out_wild_minutes))
