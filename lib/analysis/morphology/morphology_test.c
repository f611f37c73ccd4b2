#include "ctg/morphology.h"

#include "core/array.h"
#include "core/testing.h"

enum { HOUR_ROWS = 14400 };

static void append(ctg_trace *trace, double bpm, double toco) {
    ctg_trace_row row = ctg_trace_lost_row();
    row.status = isnan(bpm) ? CTG_STATUS_LOST : CTG_STATUS_OK;
    row.fhr_bpm = bpm;
    row.toco = toco;
    require(ctg_trace_append(trace, &row, NULL));
}

static ctg_morphology read_and_clear(ctg_trace *trace, ctg_event_method method) {
    ctg_morphology_options options = ctg_morphology_defaults();
    options.method = method;
    ctg_morphology morphology;
    require(ctg_find_morphology(trace, &options, &morphology, NULL, NULL));
    ctg_trace_clear(trace);
    return morphology;
}

static double ripple_bpm(size_t row) {
    return 5 * sin((double)row / 17) + 2 * sin((double)row / 5);
}

TEST(the_baseline_follows_a_drift_through_decelerations) {
    ctg_trace trace = {0};
    for (size_t row = 0; row < HOUR_ROWS; row++)
        append(&trace, 130 + (double)row / 720 + ripple_bpm(row) - (row % 720 < 240 ? 40 : 0), NAN);
    ctg_morphology morphology = read_and_clear(&trace, CTG_LIKE_EXPERTS);
    for (size_t row = 0; row < HOUR_ROWS; row += 100)
        assert_near(ctg_baseline_at(&morphology, 0, row), 130 + (double)row / 720, 2.5);
    assert_true(isnan(ctg_baseline_at(&morphology, 0, HOUR_ROWS)));
    assert_true(isnan(ctg_baseline_at(&morphology, 1, 0)));
    assert_near(ctg_assess(&morphology, 0, 0, INFINITY).decelerations, 20, 0);
    ctg_morphology_clear(&morphology);
}

TEST(a_fall_is_a_deceleration_until_it_has_lasted_ten_minutes) {
    for (size_t minutes = 9; minutes <= 15; minutes += 6) {
        ctg_trace trace = {0};
        for (size_t row = 0; row < HOUR_ROWS; row++)
            append(&trace, ripple_bpm(row) + (row >= 6000 && row < 6000 + minutes * 240 ? 95 : 140),
                   NAN);
        ctg_morphology morphology = read_and_clear(&trace, CTG_LIKE_EXPERTS);
        assert_near(ctg_baseline_at(&morphology, 0, 6000 + minutes * 120), minutes < 10 ? 140 : 95,
                    3);
        ctg_assessment whole = ctg_assess(&morphology, 0, 0, INFINITY);
        assert_string_equal(whole.figo.category, "pathological");
        assert_near(whole.bradycardia_s, minutes < 10 ? 0 : 900, 2);
        ctg_morphology_clear(&morphology);
    }
}

static ctg_trace wild_trace(uint64_t seed) {
    ctg_trace trace = {.start_s = (double)(seed % 7) / 4};
    size_t rows = seed < 12 ? seed * seed : (size_t)(test_uniform(&seed) * HOUR_ROWS);
    double bpm = 140, toco = 20;
    bool is_lost = false;
    for (size_t row = 0; row < rows; row++) {
        bpm += 0.01 * (140 - bpm) + 3 * test_normal(&seed);
        toco += 0.01 * (20 - toco) + 2 * test_normal(&seed);
        is_lost ^= test_uniform(&seed) < 0.002;
        double spike = test_uniform(&seed) < 0.001 ? pow(-10, floor(12 * test_uniform(&seed))) : 0;
        append(&trace, is_lost ? NAN : bpm + spike, row % 3000 < 500 ? NAN : toco + spike);
    }
    return trace;
}

TEST(any_trace_gives_events_within_it_and_windows_that_add_up) {
    for (uint64_t seed = 0; seed < 40; seed++) {
        ctg_trace trace = wild_trace(seed);
        ctg_morphology morphology = read_and_clear(&trace, (ctg_event_method)(seed % 2));
        double listed = 0, counted = 0;
        for (size_t i = 0; i < morphology.events.count; i++) {
            const ctg_event *event = &morphology.events.items[i];
            double peak_s = event->measures[CTG_EVENT_PEAK_S];
            assert_true(morphology.start_s <= event->start_s && event->start_s < event->end_s &&
                        event->end_s <= morphology.end_s);
            assert_false(peak_s < event->start_s || peak_s > event->end_s);
            listed += strcmp(event->kind, "deceleration") == 0;
        }
        for (int window = 0; window < 6; window++) {
            ctg_assessment part = ctg_assess(&morphology, 0, window * 700.0, (window + 1) * 700.0);
            counted += isnan(part.decelerations) ? 0 : part.decelerations;
            assert_true(strcmp(part.figo.category, "normal") != 0 || part.lost_pct <= 20);
        }
        assert_near(counted, listed, 0);
        ctg_morphology_clear(&morphology);
    }
}

TEST(options_out_of_range_are_refused) {
    ctg_trace trace = {0};
    ctg_morphology morphology;
    ctg_error error;
    ctg_morphology_options options = ctg_morphology_defaults();
    options.weeks = 3;
    assert_false(ctg_find_morphology(&trace, &options, &morphology, NULL, &error));
    assert_non_null(strstr(error.message, "weeks"));
    options = ctg_morphology_defaults();
    options.contractions = CTG_UTERINE_EHG;
    assert_false(ctg_find_morphology(&trace, &options, &morphology, NULL, &error));
    assert_null(morphology.detail);
}

RUN_TESTS(cmocka_unit_test(the_baseline_follows_a_drift_through_decelerations),
          cmocka_unit_test(a_fall_is_a_deceleration_until_it_has_lasted_ten_minutes),
          cmocka_unit_test(any_trace_gives_events_within_it_and_windows_that_add_up),
          cmocka_unit_test(options_out_of_range_are_refused))
