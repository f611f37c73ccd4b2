#include "pipeline/catalogue.h"

#include "core/array.h"
#include "core/testing.h"

static const ctg_channel MONITOR[] = {
    {.label = "TOCO", .rate_hz = 4},         {.label = "FHR", .unit = "bpm", .rate_hz = 4},
    {.label = "Abdomen_1", .rate_hz = 1000}, {.label = "battery", .rate_hz = 1000},
    {.label = "Abdomen_2", .rate_hz = 1000},
};

typedef struct {
    const ctg_method *method;
    size_t indices[CTG_COUNT(MONITOR)], count, heart_count;
    ctg_error error;
} outcome;

static outcome choose(const ctg_channel *channels, size_t count, const char *source,
                      const char *list) {
    const ctg_recording recording = {.channels = channels, .channel_count = count};
    ctg_analysis analysis = ctg_analysis_defaults();
    analysis.source = source;
    analysis.channels = list;
    outcome result = {0};
    ctg_channel_choice choice = {.indices = result.indices};
    result.method = ctg_choose_method(&recording, &analysis, &choice, &result.error);
    result.count = choice.count;
    result.heart_count = choice.heart_count;
    return result;
}

static const char *source_of(const char *label, double rate_hz) {
    ctg_channel channel = {.rate_hz = rate_hz};
    memcpy(channel.label, label, strlen(label));
    const ctg_method *method = choose(&channel, 1, NULL, NULL).method;
    return method ? method->source : "none";
}

TEST(a_label_and_a_rate_tell_the_source) {
    assert_string_equal(source_of("Doppler", 4000), "doppler");
    assert_string_equal(source_of("PCG", 1000), "sound");
    assert_string_equal(source_of("ECG", 250), "ecg");
    assert_string_equal(source_of("Abdomen_1", 1000), "abdominal");
    assert_string_equal(source_of("FHR", 4), "trace");
    assert_string_equal(source_of("ART", 125), "pulse");
    assert_string_equal(source_of("artefact", 125), "none");
    assert_string_equal(source_of("PCG", 4), "none");
}

TEST(a_raw_signal_outranks_the_rate_of_a_monitor_and_keeps_its_toco) {
    outcome chosen = choose(MONITOR, CTG_COUNT(MONITOR), NULL, NULL);
    require(chosen.method);
    assert_string_equal(chosen.method->source, "abdominal");
    assert_int_equal(chosen.heart_count, 2);
    assert_int_equal(chosen.count, 3);
    const size_t expected[] = {2, 4, 0};
    assert_memory_equal(chosen.indices, expected, sizeof expected);
}

TEST(chosen_channels_decide_the_source) {
    outcome chosen = choose(MONITOR, CTG_COUNT(MONITOR), NULL, "FHR,TOCO");
    require(chosen.method);
    assert_string_equal(chosen.method->source, "trace");
    assert_int_equal(chosen.count, 2);
    assert_int_equal(chosen.indices[0], 1);
}

TEST(a_chosen_channel_of_unknown_kind_needs_a_source) {
    outcome chosen = choose(MONITOR, CTG_COUNT(MONITOR), NULL, "Abdomen_1,battery");
    assert_null(chosen.method);
    assert_non_null(strstr(chosen.error.message, "give `source`"));
    chosen = choose(MONITOR, CTG_COUNT(MONITOR), "abdominal", "Abdomen_1,battery");
    assert_non_null(chosen.method);
    assert_int_equal(chosen.heart_count, 2);
}

TEST(a_method_is_found_within_its_source) {
    ctg_error error;
    const ctg_method *method = ctg_find_method("pulse", "acf", &error);
    require(method);
    assert_string_equal(method->source, "pulse");
    assert_string_equal(method->name, "acf");
    assert_null(ctg_find_method("ecg", "acf", &error));
    assert_non_null(strstr(error.message, "no method 'acf' for source ecg"));
    assert_null(ctg_find_method("radar", NULL, &error));
    assert_non_null(strstr(error.message, "no source 'radar'; choose from doppler"));
}

RUN_TESTS(cmocka_unit_test(a_label_and_a_rate_tell_the_source),
          cmocka_unit_test(a_raw_signal_outranks_the_rate_of_a_monitor_and_keeps_its_toco),
          cmocka_unit_test(chosen_channels_decide_the_source),
          cmocka_unit_test(a_chosen_channel_of_unknown_kind_needs_a_source),
          cmocka_unit_test(a_method_is_found_within_its_source))
