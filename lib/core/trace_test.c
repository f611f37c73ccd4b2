#include "ctg/trace.h"

#include "core/from_beats.h"
#include "core/testing.h"

TEST(a_column_appears_with_its_first_value_and_crops_with_the_rest) {
    ctg_trace trace = {0};
    for (int i = 0; i < 100; i++) {
        ctg_trace_row row = ctg_trace_lost_row();
        row.status = i % 2 ? CTG_STATUS_OK : CTG_STATUS_ARTEFACT;
        row.fhr_bpm = 100 + i;
        row.toco = i >= 50 ? (double)i : NAN;
        require(ctg_trace_append(&trace, &row, NULL));
    }
    assert_null(trace.mhr_bpm);
    ctg_trace_crop(&trace, 12.1, 13);
    assert_int_equal(trace.count, 3);
    assert_near(trace.start_s, 12.25, 0);
    assert_near(trace.fhr_bpm[0], 149, 0);
    assert_true(isnan(trace.toco[0]) && isnan(trace.fhr_bpm[1]));
    assert_near(trace.toco[1], 50, 0);
    ctg_trace_clear(&trace);
}

TEST(a_summary_counts_loss_and_skips_it) {
    const double bpm[] = {150, NAN, 120, 130, 160};
    ctg_rate_summary summary;
    require(ctg_summarise_rates(bpm, 5, &summary, NULL));
    assert_near(summary.duration_s, 1.25, 0);
    assert_near(summary.lost_pct, 20, 0);
    assert_near(summary.mean_bpm, 140, 0);
    assert_near(summary.median_bpm, 140, 0);
    assert_near(summary.min_bpm, 120, 0);
    assert_near(summary.max_bpm, 160, 0);
}

TEST(rows_take_the_interval_that_they_fall_in_and_none_across_a_gap) {
    const ctg_beat beats[] = {
        {0.1, NAN, 1, 0}, {0.6, 500, 1, 0}, {1.1, NAN, 1, 0}, {1.5, 400, 1, 0}};
    const double expected[] = {NAN, 120, 120, NAN, NAN, 150};
    ctg_trace trace = {0};
    size_t next_row = 0;
    for (int i = 0; i < 4; i++)
        require(ctg_trace_up_to_beat(&trace, &next_row, &beats[i], NULL));
    require(trace.count == 6);
    for (int i = 0; i < 6; i++)
        assert_true(isnan(expected[i]) ? trace.status[i] == CTG_STATUS_LOST
                                       : trace.fhr_bpm[i] == expected[i]);
    ctg_trace_clear(&trace);
}

RUN_TESTS(cmocka_unit_test(a_column_appears_with_its_first_value_and_crops_with_the_rest),
          cmocka_unit_test(a_summary_counts_loss_and_skips_it),
          cmocka_unit_test(rows_take_the_interval_that_they_fall_in_and_none_across_a_gap))
