/* The method on leads built here from Gaussian waves, so that every part of them is known. */
#include "sources/abdominal/abdominal.h"

#include <string.h>

#include "core/testing.h"

enum { RATE_HZ = 500, LEADS = 2, MAX_SAMPLES = 70 * RATE_HZ, MAX_BEATS = 200 };

typedef struct {
    size_t length, leads, beat_count;
    double beats_s[MAX_BEATS];
    double maternal[MAX_SAMPLES], fetal[MAX_SAMPLES]; /* As in the first lead. */
    double values[LEADS][MAX_SAMPLES];
} scene;

static scene made;

static void add_wave(double *values, double at_s, double width_s, double height) {
    for (int i = (int)fmax((at_s - 0.1) * RATE_HZ, 0);
         i < (at_s + 0.1) * RATE_HZ && i < MAX_SAMPLES; i++) {
        double u = ((double)i / RATE_HZ - at_s) / width_s;
        values[i] += height * (1 - u * u) * exp(-u * u / 2);
    }
}

/* The fetal beat numbered `skipped` never happens. */
static void make(double duration_s, size_t leads, int skipped) {
    memset(&made, 0, sizeof made);
    made.length = (size_t)(duration_s * RATE_HZ);
    made.leads = leads;
    for (int k = 0; 0.77 * k + 0.6 < duration_s; k++)
        add_wave(made.maternal, 0.4 + 0.77 * k + 0.04 * sin(k), 0.016, 100);
    for (int k = 0; 0.4313 * k + 0.3 < duration_s; k++)
        if (k != skipped) {
            made.beats_s[made.beat_count] = 0.2 + 0.4313 * k + 0.01 * sin(0.7 * k);
            add_wave(made.fetal, made.beats_s[made.beat_count++], 0.007, 20);
        }
    uint64_t seed = 5;
    for (size_t i = 0; i < made.length; i++) {
        made.values[0][i] = made.maternal[i] + made.fetal[i] + test_normal(&seed);
        made.values[1][i] = 0.6 * made.maternal[i] - made.fetal[i] + test_normal(&seed);
    }
}

static void spoil(size_t lead, double from_s, double to_s, double value) {
    for (size_t i = (size_t)(from_s * RATE_HZ); i < (size_t)(to_s * RATE_HZ); i++)
        made.values[lead][i] = value;
}

static ctg_analysis settled(void) {
    ctg_analysis analysis = ctg_analysis_defaults();
    analysis.min_bpm = 30;
    analysis.max_bpm = 240;
    return analysis;
}

/* Sets `delay_s`, unless it is NULL, to the longest wait for a beat after the first 8 s. */
static ctg_beats run(ctg_analysis analysis, size_t block_size, double *delay_s) {
    const ctg_channel channels[LEADS] = {{.rate_hz = RATE_HZ}, {.rate_hz = RATE_HZ}};
    ctg_beats beats = {0};
    ctg_method_setup setup = {
        .channels = channels, .channel_count = made.leads, .analysis = analysis, .beats = &beats};
    ctg_error error;
    void *state = ctg_ecg_abdominal.open(&setup, &error);
    require(state);
    for (size_t i = 0; i < made.length; i += block_size) {
        size_t count = made.length - i < block_size ? made.length - i : block_size;
        size_t before = beats.count;
        const ctg_samples block[LEADS] = {{made.values[0] + i, count}, {made.values[1] + i, count}};
        require(ctg_ecg_abdominal.push(state, block, &error));
        if (delay_s && beats.count > before && beats.items[before].time_s > 8)
            *delay_s = fmax(*delay_s, (double)(i + count) / RATE_HZ - beats.items[before].time_s);
    }
    require(ctg_ecg_abdominal.finish(state, &error));
    ctg_ecg_abdominal.close(state);
    return beats;
}

static void check_exact(const ctg_beats *beats) {
    require(beats->count == made.beat_count);
    for (size_t i = 0; i < beats->count; i++) {
        assert_near(beats->items[i].time_s, made.beats_s[i], 0.002);
        if (i > 0)
            assert_near(beats->items[i].rr_ms, 1000 * (made.beats_s[i] - made.beats_s[i - 1]), 1);
    }
}

TEST(beats_are_timed_between_samples_and_across_windows) {
    make(68, 1, -1);
    ctg_beats beats = run(settled(), 4096, NULL);
    check_exact(&beats);
    ctg_beats_clear(&beats);
}

TEST(a_true_pause_keeps_its_interval) {
    make(15, 1, 21);
    ctg_beats beats = run(settled(), 4096, NULL);
    check_exact(&beats);
    ctg_beats_clear(&beats);
}

TEST(the_size_of_blocks_changes_nothing) {
    make(10, 1, -1);
    ctg_beats whole = run(settled(), MAX_SAMPLES, NULL), pieces = run(settled(), 7, NULL);
    require(whole.count == pieces.count && whole.count > 0);
    for (size_t i = 0; i < whole.count; i++)
        assert_true(whole.items[i].time_s == pieces.items[i].time_s);
    ctg_beats_clear(&whole);
    ctg_beats_clear(&pieces);
}

TEST(no_interval_spans_a_missing_or_saturated_stretch) {
    make(20, 1, -1);
    spoil(0, 5.2, 5.6, NAN);
    spoil(0, 12, 13.2, 3000);
    ctg_beats beats = run(settled(), 4096, NULL);
    assert_in_range(beats.count, made.beat_count - 8, made.beat_count - 4);
    for (size_t i = 0; i < beats.count; i++) {
        assert_false(fabs(beats.items[i].rr_ms - 431) > 10);
        assert_false(beats.items[i].time_s > 12 && beats.items[i].time_s < 13.2);
    }
    ctg_beats_clear(&beats);
}

TEST(one_lead_carries_on_while_another_is_off) {
    make(20, 2, -1);
    spoil(0, 3, 8, NAN);
    spoil(1, 12, 17, 0);
    ctg_beats beats = run(settled(), 4096, NULL);
    check_exact(&beats);
    ctg_beats_clear(&beats);
}

TEST(leads_with_no_heart_give_no_beats) {
    const double levels[] = {NAN, 0, 1e300};
    make(6, 2, -1);
    for (size_t k = 0; k <= 3; k++) {
        uint64_t seed = 1;
        for (size_t i = 0; i < made.length; i++)
            made.values[0][i] = made.values[1][i] = k < 3 ? levels[k] : test_normal(&seed);
        ctg_beats beats = run(settled(), 4096, NULL);
        assert_int_equal(beats.count, 0);
        ctg_beats_clear(&beats);
    }
}

TEST(live_beats_come_within_the_stated_delay) {
    make(18, 1, -1);
    ctg_analysis analysis = settled();
    analysis.live = true;
    double delay_s = 0;
    ctg_beats beats = run(analysis, 50, &delay_s);
    assert_near(delay_s, 3.5, 1);
    assert_in_range(beats.count, made.beat_count - 10, made.beat_count);
    for (size_t i = 1; i < beats.count; i++)
        assert_near(beats.items[i].rr_ms, 431, 10);
    ctg_beats_clear(&beats);
}

typedef struct {
    size_t samples, beats;
    double maternal_error, fetal_error, fetal_power, muscle_power;
} tally;

static bool compare_sources(void *context, const ctg_separated *block, ctg_error *error) {
    (void)error;
    tally *sum = context;
    const ctg_separated_lead *lead = &block->leads[0];
    assert_near(block->start_s, (double)sum->samples / RATE_HZ, 1e-9);
    for (size_t i = 0; i < block->count; i++, sum->samples++) {
        if (sum->samples < RATE_HZ || sum->samples + RATE_HZ >= made.length)
            continue;
        sum->maternal_error += pow(lead->maternal[i] - made.maternal[sum->samples], 2);
        sum->fetal_error += pow(lead->fetal[i] - made.fetal[sum->samples], 2);
        sum->fetal_power += pow(made.fetal[sum->samples], 2);
        sum->muscle_power += pow(lead->muscle[i], 2);
    }
    for (size_t b = 0; b < block->beat_count; b++, sum->beats++) {
        assert_near(lead->qrs[b * CTG_QRS_SAMPLES + CTG_QRS_SAMPLES / 2], 20, 5);
        /* The wave's energy is 3/4 sqrt(pi) times its width and squared height. */
        assert_near(lead->qrs_size[b], 20 * sqrt(0.75 * sqrt(M_PI) * 7 / 82), 2);
    }
    return true;
}

TEST(the_separated_sources_are_those_that_were_mixed) {
    make(20, 2, -1);
    tally sum = {0};
    ctg_analysis analysis = settled();
    analysis.separation = (ctg_separation_sink){compare_sources, &sum};
    ctg_beats beats = run(analysis, 4096, NULL);
    assert_int_equal(sum.samples, made.length);
    assert_int_equal(sum.beats, made.beat_count);
    assert_near(sum.fetal_error / sum.fetal_power, 0, 0.05);
    assert_near(sum.maternal_error / sum.fetal_power, 0, 0.05);
    assert_near(sum.muscle_power / (double)(made.length - 2 * RATE_HZ), 1, 0.25);
    ctg_beats_clear(&beats);
}

TEST(labels_tell_abdominal_ecg_from_its_neighbours) {
    const ctg_channel leads[] = {{.label = "AECG1"},
                                 {.label = "Abdomen_1"},
                                 {.label = "uni_abd24"},
                                 {.label = "abdominal ECG"}};
    const ctg_channel others[] = {
        {.label = "Direct_1"}, {.label = "ECG"}, {.label = "Abdomen"}, {.label = "Resp abd 1"}};
    for (size_t i = 0; i < 4; i++) {
        assert_true(ctg_is_abdominal_lead(&leads[i]));
        assert_false(ctg_is_abdominal_lead(&others[i]));
    }
}

RUN_TESTS(cmocka_unit_test(beats_are_timed_between_samples_and_across_windows),
          cmocka_unit_test(a_true_pause_keeps_its_interval),
          cmocka_unit_test(the_size_of_blocks_changes_nothing),
          cmocka_unit_test(no_interval_spans_a_missing_or_saturated_stretch),
          cmocka_unit_test(one_lead_carries_on_while_another_is_off),
          cmocka_unit_test(leads_with_no_heart_give_no_beats),
          cmocka_unit_test(live_beats_come_within_the_stated_delay),
          cmocka_unit_test(the_separated_sources_are_those_that_were_mixed),
          cmocka_unit_test(labels_tell_abdominal_ecg_from_its_neighbours))
