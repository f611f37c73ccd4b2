#include "pipeline/interval_gate.h"

#include "core/testing.h"

static ctg_interval_gate gate_at(double interval_ms) {
    ctg_interval_gate gate = {.options = {.tolerance = 0.25, .relock_beats = 6}};
    assert_true(ctg_interval_gate_accepts(&gate, interval_ms));
    return gate;
}

static bool accepts_after(double stored_ms, double interval_ms) {
    ctg_interval_gate gate = gate_at(stored_ms);
    return ctg_interval_gate_accepts(&gate, interval_ms);
}

TEST(a_quarter_either_way_is_accepted_and_no_more) {
    assert_true(accepts_after(400, 500));
    assert_true(accepts_after(400, 300));
    assert_false(accepts_after(400, 500.01));
    assert_false(accepts_after(400, 299.99));
}

TEST(an_accepted_interval_is_stored_and_a_dropped_one_is_not) {
    ctg_interval_gate gate = gate_at(400);
    assert_true(ctg_interval_gate_accepts(&gate, 490));
    assert_true(ctg_interval_gate_accepts(&gate, 600));
    assert_false(ctg_interval_gate_accepts(&gate, 400));
    assert_false(ctg_interval_gate_accepts(&gate, 400));
    assert_true(ctg_interval_gate_accepts(&gate, 600));
}

TEST(the_sixth_dropped_in_a_row_is_stored) {
    ctg_interval_gate gate = gate_at(400);
    for (int i = 0; i < 6; i++)
        assert_false(ctg_interval_gate_accepts(&gate, 800));
    assert_true(ctg_interval_gate_accepts(&gate, 800));
    assert_false(ctg_interval_gate_accepts(&gate, 400));
}

TEST(an_accepted_interval_restarts_the_count) {
    ctg_interval_gate gate = gate_at(400);
    for (int round = 0; round < 3; round++) {
        for (int i = 0; i < 5; i++)
            assert_false(ctg_interval_gate_accepts(&gate, 800));
        assert_true(ctg_interval_gate_accepts(&gate, 400));
    }
}

RUN_TESTS(cmocka_unit_test(a_quarter_either_way_is_accepted_and_no_more),
          cmocka_unit_test(an_accepted_interval_is_stored_and_a_dropped_one_is_not),
          cmocka_unit_test(the_sixth_dropped_in_a_row_is_stored),
          cmocka_unit_test(an_accepted_interval_restarts_the_count))
