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

/* Breathing modulates a pacemaker that integrates and fires, which is not how the networks'
 * training rhythms are made. After each `spacing` beats an atrial beat resets it, and is labelled.
 */
static ctg_beats simulate_sinus_arrhythmia(uint64_t seed, double breath_beats, int spacing) {
    const double mean_s = 0.43, step_s = 0.002;
    ctg_beats beats = {0};
    double time_s = 0, breath = 0, depth = 0.15, breath_s = breath_beats * mean_s;
    for (int i = 0; i < BEATS; i++) {
        bool is_early = i % spacing == spacing / 2;
        double rr_s = 0, threshold = 1 + 0.015 * test_normal(&seed);
        for (double charge = 0; is_early ? rr_s < 0.62 * mean_s : charge < threshold;) {
            charge += (1 + depth * sin(2 * M_PI * breath)) * step_s / mean_s;
            rr_s += step_s;
            breath += step_s / breath_s;
            if (breath >= 1) {
                breath = 0;
                depth = 0.12 + 0.08 * test_uniform(&seed);
                breath_s = breath_beats * mean_s * (0.85 + 0.3 * test_uniform(&seed));
            }
        }
        time_s += rr_s;
        ctg_beat beat = {time_s, 1000 * rr_s, NAN, is_early ? 'A' : 0};
        require(ctg_beats_append(&beats, beat, NULL));
    }
    return beats;
}

TEST(marked_sinus_arrhythmia_is_no_ectopy) {
    ctg_rhythm_options options = ctg_rhythm_defaults(CTG_FETAL);
    for (int breath_beats = 3; breath_beats <= 6; breath_beats++) {
        ctg_beats beats = simulate_sinus_arrhythmia(1, breath_beats, 4 * BEATS);
        int jumps = 0;
        for (size_t i = 1; i < BEATS; i++)
            jumps += fabs(log(beats.items[i].rr_ms / beats.items[i - 1].rr_ms)) > 0.1;
        assert_true(jumps > BEATS / 2);
        assert_near(analyse(&beats, &options, BEATS, NULL).burden_pct, 0, 0.3);
        ctg_beats_clear(&beats);
    }
}

TEST(ectopy_is_found_amid_marked_sinus_arrhythmia) {
    ctg_rhythm_options options = ctg_rhythm_defaults(CTG_FETAL);
    for (int breath_beats = 3; breath_beats <= 6; breath_beats++) {
        ctg_beats beats = simulate_sinus_arrhythmia(2, breath_beats, 30);
        ctg_events events = {0};
        double found = analyse(&beats, &options, BEATS, &events).premature_beats, hits = 0;
        for (size_t i = 15; i < BEATS; i += 30)
            for (size_t e = 0; e < events.count; e++)
                hits += events.items[e].start_s == beats.items[i].time_s &&
                        strcmp(events.items[e].kind, "premature_beat") == 0;
        assert_near(2 * hits / (found + BEATS / 30.0), 1, 0.15); /* F1. */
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
          cmocka_unit_test(marked_sinus_arrhythmia_is_no_ectopy),
          cmocka_unit_test(ectopy_is_found_amid_marked_sinus_arrhythmia),
          cmocka_unit_test(missed_and_extra_detections_are_no_arrhythmia),
          cmocka_unit_test(root2_equals_the_rule_as_written), cmocka_unit_test(misuse_is_refused))
