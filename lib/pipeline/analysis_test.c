#include "pipeline/analysis.h"

#include "core/testing.h"

static ctg_switch gate_for(bool classic, ctg_switch clean, ctg_switch gate) {
    ctg_analysis analysis = ctg_analysis_defaults();
    analysis.clean = clean;
    analysis.gate = gate;
    return ctg_analysis_settled(&analysis, &(ctg_method){.classic = classic}).gate;
}

TEST(the_gate_is_on_for_a_classic_method_unless_the_user_decides) {
    assert_int_equal(gate_for(true, CTG_AUTO, CTG_AUTO), CTG_ON);
    assert_int_equal(gate_for(false, CTG_AUTO, CTG_AUTO), CTG_OFF);
    assert_int_equal(gate_for(true, CTG_OFF, CTG_AUTO), CTG_OFF);
    assert_int_equal(gate_for(true, CTG_AUTO, CTG_OFF), CTG_OFF);
    assert_int_equal(gate_for(false, CTG_OFF, CTG_ON), CTG_ON);
}

TEST(the_subject_fills_only_the_limits_that_were_not_given) {
    ctg_analysis analysis = ctg_analysis_defaults();
    analysis.subject = CTG_ADULT;
    analysis.min_bpm = 50;
    ctg_analysis settled = ctg_analysis_settled(&analysis, &(ctg_method){0});
    assert_near(settled.min_bpm, 50, 0);
    assert_near(settled.max_bpm, 220, 0);
}

TEST(each_option_out_of_range_is_refused) {
    enum { CASES = 9 };
    const ctg_analysis defaults = ctg_analysis_defaults();
    assert_true(ctg_analysis_check(&defaults, NULL));
    ctg_analysis bad[CASES];
    for (size_t i = 0; i < CASES; i++)
        bad[i] = defaults;
    bad[0].from_s = NAN;
    bad[1].to_s = 0;
    bad[2].min_bpm = 250; /* Above the default maximum. */
    bad[3].max_bpm = 361;
    bad[4].gate_options.tolerance = NAN;
    bad[5].gate_options.relock_beats = 0;
    bad[6].acf_epsilon = 1;
    bad[7].threads = 0;
    bad[8].method = "guess";
    for (size_t i = 0; i < CASES; i++)
        if (ctg_analysis_check(&bad[i], NULL))
            fail_msg("case %zu is accepted", i);
}

RUN_TESTS(cmocka_unit_test(the_gate_is_on_for_a_classic_method_unless_the_user_decides),
          cmocka_unit_test(the_subject_fills_only_the_limits_that_were_not_given),
          cmocka_unit_test(each_option_out_of_range_is_refused))
