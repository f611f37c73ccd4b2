/* An array made of tones and noise, which owes nothing to the simulator. */
#include "ctg/movement.h"

#include <string.h>

#include "core/array.h"
#include "core/testing.h"

enum { RATE_HZ = 256, SECONDS = 120, COUNT = RATE_HZ * SECONDS };

typedef struct {
    double values[CTG_ELECTRODES][COUNT];
    size_t next, block_size;
    ctg_movement_options options;
    ctg_record record;
    ctg_movement *movement;
    ctg_movement_summary summary;
} test_array;

static const ctg_channel CHANNELS[] = {{"up", "uV", RATE_HZ, 0, COUNT},
                                       {"down", "uV", RATE_HZ, 0, COUNT},
                                       {"left", "uV", RATE_HZ, 0, COUNT},
                                       {"right", "uV", RATE_HZ, 0, COUNT},
                                       {"middle", "uV", RATE_HZ, 0, COUNT}};

static ctg_read read_array(void *state, ctg_samples *block, ctg_error *error) {
    test_array *array = state;
    (void)error;
    size_t count = ctg_min_size(array->block_size, COUNT - array->next);
    for (size_t c = 0; c < CTG_ELECTRODES; c++)
        block[c] = (ctg_samples){array->values[c] + array->next, count};
    array->next += count;
    return count ? CTG_READ_OK : CTG_READ_END;
}

static double tone(double hz, size_t i) {
    return sin(2 * M_PI * hz * (double)i / RATE_HZ);
}

/* Each electrode has a tone of its own size, so every level and difference is known. */
static test_array *new_array(double noise) {
    test_array *array = calloc(1, sizeof *array);
    require(array);
    uint64_t seed = 1;
    for (size_t c = 0; c < CTG_ELECTRODES; c++)
        for (size_t i = 0; i < COUNT; i++)
            array->values[c][i] = (1 + (double)c / 4) * tone(32, i) + noise * test_normal(&seed);
    array->block_size = 1000;
    array->options = ctg_movement_defaults();
    return array;
}

static void scale(test_array *array, size_t first, size_t end, size_t from_s, size_t to_s,
                  double gain) {
    for (size_t c = first; c < end; c++)
        for (size_t i = from_s * RATE_HZ; i < to_s * RATE_HZ; i++)
            array->values[c][i] *= gain;
}

static void forget(test_array *array) {
    ctg_movement_free(array->movement);
    ctg_record_clear(&array->record);
}

static void free_array(test_array *array) {
    forget(array);
    free(array);
}

static const ctg_event *analyse(test_array *array) {
    forget(array);
    array->next = 0;
    array->record.kinds = CTG_RECORDING;
    array->record.recording = (ctg_recording){CHANNELS, CTG_ELECTRODES, false, read_array, array};
    ctg_analysis analysis = ctg_analysis_defaults();
    array->movement = ctg_movement_new(&array->options, NULL, NULL, NULL);
    require(array->movement &&
            ctg_movement_read(array->movement, &array->record, &analysis, false, NULL) &&
            ctg_movement_finish(array->movement, &array->summary, NULL, NULL));
    return ctg_movement_events(array->movement)->items;
}

static bool warns(const test_array *array, const char *words) {
    for (size_t i = 0; i < array->record.warnings.count; i++)
        if (strstr(array->record.warnings.messages[i], words))
            return true;
    return false;
}

TEST(the_measures_follow_their_formulas) {
    test_array *array = new_array(0);
    scale(array, 0, CTG_ELECTRODES, 20, 24, 9);
    scale(array, 0, CTG_ELECTRODES, 50, 53, 3);
    scale(array, 0, CTG_ELECTRODES, 80, 83, 1.4); /* A depth of 1/6. */
    for (ctg_movement_method method = 0; method <= CTG_MOVEMENT_CLASSIC; method++) {
        array->options.method = method;
        const ctg_event *events = analyse(array);
        assert_int_equal(array->summary.movements, 2);
        assert_near(events[0].start_s, 20, 0.25);
        assert_near(events[0].end_s, 24, 0.25);
        assert_near(events[0].measures[CTG_MOVEMENT_INTENSITY], (9.0 - 1) / (9 + 1), 0.01);
        assert_near(events[0].measures[CTG_MOVEMENT_SPEED_PER_S], (9 - 1) / 0.25, 2);
        assert_near(events[0].measures[CTG_MOVEMENT_ABOVE_S], 4, 0.3);
        assert_near(events[1].measures[CTG_MOVEMENT_INTENSITY], (3.0 - 1) / (3 + 1), 0.01);
        assert_near(events[1].measures[CTG_MOVEMENT_INTERVAL_S], 30, 0.25);
        assert_near(events[1].measures[CTG_MOVEMENT_ABOVE_S], 0, 0);
    }
    free_array(array);
}

TEST(k1_sets_the_upper_threshold) {
    test_array *array = new_array(0);
    scale(array, 0, CTG_ELECTRODES, 20, 24, 11);
    scale(array, 0, CTG_ELECTRODES, 50, 53, 8.5); /* Above 6 + 0.2 * 10, and below 6 + 0.3 * 10. */
    array->options.k1 = 0.2;
    assert_near(analyse(array)[1].measures[CTG_MOVEMENT_ABOVE_S], 3, 0.3);
    array->options.k1 = 0.3;
    assert_near(analyse(array)[1].measures[CTG_MOVEMENT_ABOVE_S], 0, 0);
    free_array(array);
}

TEST(a_weight_belongs_to_its_signal) {
    test_array *array = new_array(0);
    scale(array, 0, CTG_ELECTRODE_MIDDLE, 20, 24, 3);
    scale(array, CTG_ELECTRODE_MIDDLE, CTG_ELECTRODES, 20, 24, 7);
    memset(array->options.weights, 0, sizeof array->options.weights);
    array->options.weights[CTG_ELECTRODE_MIDDLE] = array->options.weights[CTG_ARRAY_SIGNALS - 1] =
        0.5;
    array->options.reference = CTG_ELECTRODE_LEFT;
    /* Middle less left goes from 2 - 1.5 to 14 - 4.5. */
    assert_near(analyse(array)[0].measures[CTG_MOVEMENT_INTENSITY], (6.0 / 8 + 9.0 / 10) / 2, 0.01);
    free_array(array);
}

TEST(what_all_electrodes_share_is_the_mother) {
    test_array *array = new_array(0.2);
    for (size_t c = 0; c < CTG_ELECTRODES; c++)
        for (size_t i = (size_t)40 * RATE_HZ; i < (size_t)45 * RATE_HZ; i++)
            array->values[c][i] += 10 * tone(80, i);
    for (ctg_movement_method method = 0; method <= CTG_MOVEMENT_CLASSIC; method++) {
        array->options.method = method;
        assert_string_equal(analyse(array)[0].kind, "maternal_motion");
        assert_int_equal(array->summary.movements, 0);
        assert_near(array->summary.signal_s, SECONDS - 5, 0.5);
    }
    free_array(array);
}

TEST(an_independent_broadband_burst_on_every_electrode_is_a_movement) {
    const double gains[] = {3, 10, 30};
    for (size_t g = 0; g < CTG_COUNT(gains); g++) {
        test_array *array = new_array(10);
        for (size_t at_s = 10; at_s < SECONDS; at_s += 20)
            scale(array, 0, CTG_ELECTRODES, at_s, at_s + 2, gains[g]);
        for (ctg_movement_method method = 0; method <= CTG_MOVEMENT_CLASSIC; method++) {
            array->options.method = method;
            analyse(array);
            assert_int_equal(array->summary.movements, 6);
            assert_int_equal(array->summary.maternal_motions, 0);
        }
        free_array(array);
    }
}

TEST(a_large_slow_artefact_is_the_mother) {
    test_array *array = new_array(1);
    scale(array, 0, CTG_ELECTRODES, 40, 44, 4);
    for (size_t c = 0; c < CTG_ELECTRODES; c++)
        for (size_t i = (size_t)40 * RATE_HZ; i < (size_t)44 * RATE_HZ; i++)
            array->values[c][i] += 30 * tone(3 + (double)c / 2, i);
    assert_string_equal(analyse(array)[0].kind, "maternal_motion");
    assert_int_equal(array->summary.movements, 0);
    free_array(array);
}

TEST(the_start_of_a_restless_signal_is_like_the_rest) {
    test_array *array = new_array(0);
    uint64_t seed = 2;
    for (size_t at_s = 0; at_s < SECONDS; at_s++)
        scale(array, 0, CTG_ELECTRODES, at_s, at_s + 1,
              1 + 0.35 * fmin(fmax(test_normal(&seed), -2), 2));
    analyse(array);
    assert_int_equal(array->summary.movements, 0);
    assert_near(array->summary.signal_s, SECONDS, 0);
    free_array(array);
}

TEST(a_slow_swell_or_a_lasting_step_is_no_movement) {
    const double steps[] = {1, 1.6, 2, 5};
    for (size_t s = 0; s < CTG_COUNT(steps); s++) {
        test_array *array = new_array(0.5);
        for (size_t c = 0; s == 0 && c < CTG_ELECTRODES; c++)
            for (size_t i = 0; i < COUNT; i++)
                array->values[c][i] *= 1 + 1.5 * pow(tone(0.5 / SECONDS, i), 4);
        scale(array, 0, CTG_ELECTRODES, 40, SECONDS, steps[s]);
        analyse(array);
        assert_int_equal(array->summary.movements, 0);
        assert_true(array->summary.signal_s > SECONDS - 32);
        free_array(array);
    }
}

TEST(a_faulty_electrode_is_named_and_makes_no_movement) {
    const double gains[] = {NAN, 0, 100, 0.01};
    const char *const names[] = {"is missing, first at 30.00", "is flat, first at 30.25",
                                 "is detached, first at 30.00", "is detached, first at 30"};
    for (size_t f = 0; f < CTG_COUNT(gains); f++) {
        for (size_t lead = CTG_ELECTRODE_UP; lead <= CTG_ELECTRODE_DOWN; lead++) {
            test_array *array = new_array(0.5);
            scale(array, lead, lead + 1, 30, 70, gains[f]);
            scale(array, lead, lead + 1, 90, 91, gains[f]);
            scale(array, 0, CTG_ELECTRODES, 50, 52, 4);
            assert_near(analyse(array)[0].start_s, 50, 0.5);
            assert_int_equal(array->summary.movements, 1);
            assert_near(array->summary.signal_s, SECONDS, 0);
            assert_true(warns(array, names[f]) && warns(array, CHANNELS[lead].label));
            assert_false(warns(array, "middle"));
            free_array(array);
        }
    }
}

TEST(too_few_electrodes_are_lost_time) {
    test_array *array = new_array(0.5);
    scale(array, 0, 3, 30, 70, 0);
    const ctg_event *loss = analyse(array);
    assert_string_equal(loss->kind, "signal_loss");
    assert_string_equal(loss->type, "flat");
    assert_near(array->summary.signal_s, SECONDS - 43, 0.5);
    assert_near(array->summary.longest_still_s, 48, 0.5);
    assert_int_equal(array->summary.movements, 0);
    free_array(array);
}

TEST(the_block_size_changes_nothing) {
    test_array *array = new_array(0.5);
    scale(array, 0, CTG_ELECTRODES, 3, 5, 4);
    scale(array, 0, 3, 30, 40, NAN);
    scale(array, 1, 2, 60, 70, 100);
    scale(array, 0, CTG_ELECTRODES, 73, 80, 3);
    array->options.alert_count = 1;
    array->options.alert_s = 20;
    ctg_event whole[7];
    array->block_size = COUNT;
    const ctg_event *events = analyse(array);
    require(ctg_movement_events(array->movement)->count == CTG_COUNT(whole));
    memcpy(whole, events, sizeof whole);
    for (array->block_size = 1; array->block_size < 5000; array->block_size *= 13) {
        events = analyse(array);
        require(ctg_movement_events(array->movement)->count == CTG_COUNT(whole));
        for (size_t i = 0; i < CTG_COUNT(whole); i++) {
            assert_near(events[i].start_s, whole[i].start_s, 0);
            assert_near(events[i].end_s, whole[i].end_s, 0);
            assert_memory_equal(events[i].measures, whole[i].measures, sizeof whole[i].measures);
        }
    }
    free_array(array);
}

RUN_TESTS(cmocka_unit_test(the_measures_follow_their_formulas),
          cmocka_unit_test(k1_sets_the_upper_threshold),
          cmocka_unit_test(a_weight_belongs_to_its_signal),
          cmocka_unit_test(what_all_electrodes_share_is_the_mother),
          cmocka_unit_test(an_independent_broadband_burst_on_every_electrode_is_a_movement),
          cmocka_unit_test(a_large_slow_artefact_is_the_mother),
          cmocka_unit_test(the_start_of_a_restless_signal_is_like_the_rest),
          cmocka_unit_test(a_slow_swell_or_a_lasting_step_is_no_movement),
          cmocka_unit_test(a_faulty_electrode_is_named_and_makes_no_movement),
          cmocka_unit_test(too_few_electrodes_are_lost_time),
          cmocka_unit_test(the_block_size_changes_nothing))
