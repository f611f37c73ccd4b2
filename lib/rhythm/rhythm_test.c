#include "core/array.h"
#include "core/testing.h"
#include "ctg/rhythm.h"

enum { BEATS = 3000 };

/* A wandering fetal rate. After each `spacing` beats one comes early, and is labelled. */
static ctg_beats simulate(uint64_t seed, int spacing) {
    ctg_beats beats = {0};
    double time_s = 0, drift = 0, pause_share = 1;
    for (int i = 0; i < BEATS; i++) {
        drift = 0.97 * drift + 0.008 * test_normal(&seed);
        bool is_early = i % spacing == spacing / 2;
        double share = is_early ? 0.55 + 0.25 * test_uniform(&seed) : pause_share;
        pause_share = !is_early ? 1 : test_uniform(&seed) < 0.5 ? 2 - share : 1.1;
        double rr_ms = 430 * exp(drift) * share + 3 * test_normal(&seed);
        time_s += rr_ms / 1000;
        require(ctg_beats_append(&beats, (ctg_beat){time_s, rr_ms, NAN, is_early ? 'A' : 0}, NULL));
    }
    return beats;
}

static ctg_rhythm_summary analyse(const ctg_beats *beats, const ctg_rhythm_options *options,
                                  size_t piece_size, ctg_events *events) {
    ctg_rhythm *rhythm = ctg_rhythm_new(options, events, NULL);
    require(rhythm);
    for (size_t at = 0; at < beats->count; at += piece_size) {
        ctg_beats piece = {beats->items + at, ctg_min_size(piece_size, beats->count - at), 0};
        require(ctg_rhythm_add_beats(rhythm, &piece, NULL));
    }
    ctg_rhythm_summary summary;
    require(ctg_rhythm_finish(rhythm, &summary, NULL, NULL));
    ctg_rhythm_free(rhythm);
    return summary;
}

TEST(exactly_the_early_beats_are_found_however_the_input_is_cut) {
    ctg_rhythm_options options = ctg_rhythm_defaults(CTG_FETAL);
    for (uint64_t seed = 1; seed <= 3; seed++) {
        ctg_beats beats = simulate(seed, 30);
        ctg_events events = {0};
        analyse(&beats, &options, seed * seed * seed, &events);
        require(events.count == BEATS / 30);
        for (size_t i = 0; i < events.count; i++)
            assert_near(events.items[i].start_s, beats.items[30 * i + 15].time_s, 0);
        ctg_events_clear(&events);
        ctg_beats_clear(&beats);
    }
}

TEST(missed_and_extra_detections_are_no_arrhythmia) {
    uint64_t seed = 7;
    ctg_beats heart = simulate(seed, 4 * BEATS), detected = {0};
    for (size_t i = 0; i < heart.count; i++) {
        ctg_beat beat = heart.items[i];
        if (i % 50 == 20)
            continue;
        if (i % 50 == 21)
            beat.rr_ms += heart.items[i - 1].rr_ms;
        if (i % 50 == 40) {
            double rest_ms = beat.rr_ms * test_uniform(&seed);
            ctg_beat extra = {beat.time_s - rest_ms / 1000, beat.rr_ms - rest_ms, NAN, 0};
            require(ctg_beats_append(&detected, extra, NULL));
            beat.rr_ms = rest_ms;
        }
        require(ctg_beats_append(&detected, beat, NULL));
    }
    ctg_rhythm_options options = ctg_rhythm_defaults(CTG_FETAL);
    ctg_rhythm_summary summary = analyse(&detected, &options, BEATS, NULL);
    assert_near(summary.premature_beats + summary.pauses, 0, 0);
    assert_true(summary.uncertain >= 60);
    ctg_beats_clear(&heart);
    ctg_beats_clear(&detected);
}

static bool is_irregular(const ctg_beat *first, size_t size) {
    double m[4] = {0};
    for (size_t i = 0; i < 4 * size; i++)
        m[i / size] += first[i].rr_ms / (double)size;
    double t = (m[1] + m[2]) / sqrt(2);
    return m[1] > sqrt(2) * m[0] || m[1] > sqrt(2) * m[2] || m[3] >= t || m[0] >= t;
}

TEST(root2_equals_the_rule_as_written) {
    ctg_beats beats = simulate(5, 7);
    ctg_rhythm_options options = ctg_rhythm_defaults(CTG_FETAL);
    options.method = CTG_RHYTHM_ROOT2;
    for (options.root2_beats = 1; options.root2_beats <= 2; options.root2_beats++) {
        for (options.root2_step = 1; options.root2_step <= 4; options.root2_step++) {
            size_t size = (size_t)options.root2_beats, groups = 0, irregular = 0;
            for (size_t i = 0; i + 4 * size <= BEATS; i += size * (size_t)options.root2_step) {
                groups++;
                irregular += is_irregular(beats.items + i, size);
            }
            ctg_rhythm_summary summary = analyse(&beats, &options, 11, NULL);
            assert_true(irregular > 0);
            assert_near(summary.groups, (double)groups, 0);
            assert_near(summary.irregular_groups, (double)irregular, 0);
        }
    }
    ctg_beats_clear(&beats);
}

TEST(misuse_is_refused) {
    ctg_rhythm_options options = ctg_rhythm_defaults(CTG_FETAL);
    ctg_rhythm *rhythm = ctg_rhythm_new(&options, NULL, NULL);
    ctg_beat unsorted[] = {{2, NAN, NAN, 0}, {1, NAN, NAN, 0}};
    assert_false(ctg_rhythm_add_beats(rhythm, &(ctg_beats){unsorted, 2, 0}, NULL));
    assert_false(ctg_rhythm_add_trace(rhythm, &(ctg_trace){0}, NULL));
    ctg_rhythm_free(rhythm);
    options.root2_step = 5;
    assert_false(ctg_rhythm_check(&options, NULL));
}

RUN_TESTS(cmocka_unit_test(exactly_the_early_beats_are_found_however_the_input_is_cut),
          cmocka_unit_test(missed_and_extra_detections_are_no_arrhythmia),
          cmocka_unit_test(root2_equals_the_rule_as_written), cmocka_unit_test(misuse_is_refused))
