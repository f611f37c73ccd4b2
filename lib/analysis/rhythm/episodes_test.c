#include "analysis/rhythm/episodes.h"
#include "core/array.h"
#include "core/testing.h"

typedef struct {
    double seconds, from_bpm, to_bpm;
} stretch;

static ctg_events find(const stretch *stretches, size_t count, double noise_bpm) {
    ctg_episode_options options = ctg_episode_defaults(CTG_FETAL);
    ctg_events events = {0};
    ctg_findings findings = {.events = &events};
    ctg_episodes finder;
    ctg_episodes_start(&finder, &options, 0);
    uint64_t seed = 1;
    for (const stretch *s = stretches; s < stretches + count; s++)
        for (int i = 0; i < (int)(s->seconds * 4); i++) {
            double bpm = s->from_bpm + (s->to_bpm - s->from_bpm) * i / (s->seconds * 4);
            ctg_episodes_push(&finder, bpm + noise_bpm * test_normal(&seed), &findings);
        }
    ctg_episodes_finish(&finder, &findings);
    require(!findings.has_failed);
    ctg_events_sort(&events);
    return events;
}

#define FIND(noise_bpm, ...)                                                                       \
    find((stretch[]){__VA_ARGS__}, sizeof((stretch[]){__VA_ARGS__}) / sizeof(stretch), noise_bpm)

static void expect_one(ctg_events events, const char *kind, double start_s, double end_s,
                       double signal_s, double tolerance_s) {
    require(events.count == 1);
    assert_string_equal(events.items[0].kind, kind);
    assert_near(events.items[0].start_s, start_s, tolerance_s);
    assert_near(events.items[0].end_s, end_s, tolerance_s);
    assert_near(events.items[0].measures[0], signal_s, tolerance_s);
    ctg_events_clear(&events);
}

static void expect_none(ctg_events events) {
    assert_int_equal(events.count, 0);
    ctg_events_clear(&events);
}

TEST(ten_minutes_beyond_a_limit_is_an_episode) {
    expect_one(FIND(0, {100, 140, 140}, {600, 161, 161}, {100, 140, 140}), "tachycardia", 100, 700,
               600, 0);
    expect_none(FIND(0, {100, 140, 140}, {599.75, 161, 161}, {100, 140, 140}));
    expect_none(FIND(0, {900, 160, 160}));
    expect_one(FIND(0, {700, 109, 109}), "bradycardia", 0, 700, 700, 0);
    expect_none(FIND(0, {900, 110, 110}));
}

TEST(variability_does_not_break_an_episode) {
    expect_one(FIND(5, {300, 140, 140}, {900, 166, 166}, {300, 140, 140}), "tachycardia", 300, 1200,
               900, 5);
    expect_none(FIND(5, {3600, 158, 158}));
}

TEST(short_loss_is_outlasted_and_never_counted) {
    expect_one(FIND(0, {300, 170, 170}, {60, NAN, NAN}, {300, 170, 170}, {50, NAN, NAN}),
               "tachycardia", 0, 660, 600, 0);
    expect_none(FIND(0, {290, 170, 170}, {60, NAN, NAN}, {290, 170, 170}));
    expect_none(FIND(0, {400, 170, 170}, {61, NAN, NAN}, {400, 170, 170}));
    expect_none(FIND(0, {300, 140, 140}, {3000, 0, 0}));
}

TEST(a_fall_is_measured_from_the_earlier_baseline) {
    expect_one(FIND(0, {1200, 155, 155}, {120, 155, 115}, {1800, 115, 115}, {100, 155, 155}),
               "sustained_fall", 1290, 3120, 1830, 0.25);
    expect_none(FIND(0, {1200, 155, 155}, {1800, 126, 126}));
    expect_one(FIND(0, {500, 260, 260}, {1200, 130, 130}), "tachyarrhythmia", 0, 500, 500, 0);
}

TEST(only_an_abrupt_halving_suggests_block) {
    expect_one(FIND(1, {60, 140, 140}, {30, 70, 70}, {60, 140, 140}), "suspected_block", 60, 90, 30,
               0);
    expect_none(FIND(0, {60, 140, 140}, {8, 140, 70}, {30, 70, 70}, {60, 140, 140}));
    expect_none(FIND(0, {60, 140, 140}, {30, 95, 95}, {60, 140, 140}));
    expect_none(FIND(0, {60, 140, 140}, {1, NAN, NAN}, {30, 70, 70}));
    expect_none(FIND(0, {60, 90, 90}, {5, 180, 180}, {30, 90, 90}));
}

TEST(crossed_limits_are_refused) {
    ctg_episode_options options = ctg_episode_defaults(CTG_FETAL);
    options.bradycardia_bpm = 170;
    ctg_error error;
    assert_false(ctg_episode_options_check(&options, &error));
    assert_non_null(strstr(error.message, "170 bpm"));
}

RUN_TESTS(cmocka_unit_test(ten_minutes_beyond_a_limit_is_an_episode),
          cmocka_unit_test(variability_does_not_break_an_episode),
          cmocka_unit_test(short_loss_is_outlasted_and_never_counted),
          cmocka_unit_test(a_fall_is_measured_from_the_earlier_baseline),
          cmocka_unit_test(only_an_abrupt_halving_suggests_block),
          cmocka_unit_test(crossed_limits_are_refused))
