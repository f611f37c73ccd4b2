#include "ctg/role.h"

#include <stdio.h>

#include "core/testing.h"

static ctg_role role_of(const char *label, const char *unit) {
    ctg_channel channel = {0};
    snprintf(channel.label, sizeof channel.label, "%s", label);
    snprintf(channel.unit, sizeof channel.unit, "%s", unit);
    return ctg_channel_role(&channel);
}

TEST(case_punctuation_and_units_do_not_matter) {
    assert_int_equal(role_of("Fetal Heart Rate", ""), CTG_ROLE_FHR);
    assert_int_equal(role_of("FHR-2 [bpm]", ""), CTG_ROLE_FHR2);
    assert_int_equal(role_of("mhr_bpm", ""), CTG_ROLE_MHR);
    assert_int_equal(role_of("Uterine pressure", "mmHg"), CTG_ROLE_TOCO);
    assert_int_equal(role_of("Event mark", ""), CTG_ROLE_MARKER);
    assert_int_equal(role_of("FM", ""), CTG_ROLE_MOVEMENT);
    assert_int_equal(role_of("SQI", ""), CTG_ROLE_QUALITY);
}

TEST(an_unknown_label_in_bpm_is_the_fetal_rate_but_a_pulse_is_the_mothers) {
    assert_int_equal(role_of("Channel 1", "BPM"), CTG_ROLE_FHR);
    assert_int_equal(role_of("Pulse rate", "bpm"), CTG_ROLE_MHR);
    assert_int_equal(role_of("Mother", "bpm"), CTG_ROLE_MHR);
}

TEST(a_rate_is_whose_its_label_says) {
    assert_int_equal(role_of("HR", "mother"), CTG_ROLE_MHR);
    assert_int_equal(role_of("Heart rate (maternal)", "bpm"), CTG_ROLE_MHR);
    assert_int_equal(role_of("mhr_ecg_bpm", ""), CTG_ROLE_MHR);
    assert_int_equal(role_of("SpO2 pulse", "bpm"), CTG_ROLE_MHR);
    assert_int_equal(role_of("Fetal pulse", "bpm"), CTG_ROLE_FHR);
    assert_int_equal(role_of("FHR (2)", "bpm"), CTG_ROLE_FHR2);
    assert_int_equal(role_of("FHR", "B"), CTG_ROLE_FHR2);
    assert_int_equal(role_of("Resp", "bpm"), CTG_ROLE_NONE);
    assert_int_equal(role_of("Maternal ECG", "mV"), CTG_ROLE_NONE);
}

TEST(other_labels_and_parts_of_labels_have_no_role) {
    assert_int_equal(role_of("Abdomen_1", "uV"), CTG_ROLE_NONE);
    assert_int_equal(role_of("Pulse", "mV"), CTG_ROLE_NONE);
    assert_int_equal(role_of("fetal", ""), CTG_ROLE_NONE);
    assert_int_equal(role_of("", ""), CTG_ROLE_NONE);
}

RUN_TESTS(cmocka_unit_test(case_punctuation_and_units_do_not_matter),
          cmocka_unit_test(an_unknown_label_in_bpm_is_the_fetal_rate_but_a_pulse_is_the_mothers),
          cmocka_unit_test(a_rate_is_whose_its_label_says),
          cmocka_unit_test(other_labels_and_parts_of_labels_have_no_role))
