#include "ctg/synth.h"

#include "core/array.h"
#include "core/testing.h"

static ctg_physiology simulate(ctg_physiology_options options) {
    ctg_physiology physiology;
    require(ctg_simulate(&options, &physiology, NULL));
    return physiology;
}

static ctg_physiology_options hours(double count) {
    ctg_physiology_options options = ctg_physiology_defaults();
    options.duration_s = 3600 * count;
    return options;
}

TEST(the_rate_has_the_asked_mean_and_spread) {
    ctg_physiology_options options = hours(10);
    options.accelerations_per_hour = options.decelerations_per_hour = 0;
    options.baseline_bpm[0] = 130;
    options.variability_bpm = 5;
    ctg_physiology physiology = simulate(options);
    const ctg_beats *beats = &physiology.fetus[0].beats;
    assert_true(isnan(beats->items[0].rr_ms));
    double squares = 0;
    for (size_t i = 1; i < beats->count; i++) {
        const ctg_beat *beat = &beats->items[i];
        assert_near(beat->rr_ms, 1000 * (beat->time_s - beat[-1].time_s), 1e-6);
        squares += pow(60000 / beat->rr_ms - 130, 2);
    }
    assert_near(beats->count / 600.0, 130, 0.7);
    assert_near(sqrt(squares / beats->count), 5, 0.25);
    assert_near(physiology.mother.beats.count / 600.0, options.mother_bpm, 0.5);
    assert_int_equal(physiology.fetus[0].events.count + physiology.fetus[1].beats.count, 0);
    ctg_physiology_clear(&physiology);
}

TEST(the_rate_leaves_its_baseline_just_as_the_events_say) {
    ctg_physiology_options options = hours(10);
    options.variability_bpm = 0;
    options.decelerations_per_hour = 8;
    ctg_physiology physiology = simulate(options);
    const ctg_record *fetus = &physiology.fetus[0];
    size_t next = 1, accelerations = 0;
    for (size_t e = 0; e < fetus->events.count; e++) {
        const ctg_event *event = &fetus->events.items[e];
        double sign = strcmp(event->kind, "acceleration") == 0 ? 1 : -1, furthest_bpm = 0;
        for (; next < fetus->beats.count && fetus->beats.items[next].time_s < event->end_s;
             next++) {
            double change_bpm = 60000 / fetus->beats.items[next].rr_ms - 140;
            if (fetus->beats.items[next].time_s < event->start_s)
                assert_near(change_bpm, 0, 0.1);
            furthest_bpm = fmax(furthest_bpm, sign * change_bpm);
        }
        assert_near(furthest_bpm, event->measures[0], 0.1);
        accelerations += sign > 0;
    }
    assert_near(accelerations, 120, 30);
    assert_near(fetus->events.count - accelerations, 80, 25);
    ctg_physiology_clear(&physiology);
}

TEST(a_seed_fixes_a_heart_whether_or_not_it_has_a_twin) {
    ctg_physiology_options options = hours(0.1);
    ctg_physiology single = simulate(options);
    options.fetuses = 2;
    options.baseline_bpm[1] = options.baseline_bpm[0];
    ctg_physiology twins = simulate(options);
    options.seed++;
    ctg_physiology other = simulate(options);
    double time_s = single.fetus[0].beats.items[500].time_s;
    assert_true(twins.fetus[0].beats.items[500].time_s == time_s);
    assert_true(twins.fetus[1].beats.items[500].time_s != time_s);
    assert_true(other.fetus[0].beats.items[500].time_s != time_s);
    ctg_physiology_clear(&single);
    ctg_physiology_clear(&twins);
    ctg_physiology_clear(&other);
}

TEST(impossible_options_are_refused) {
    ctg_physiology_options bad[] = {hours(0), hours(NAN), hours(1), hours(1), hours(1), hours(1)};
    bad[2].fetuses = 3;
    bad[3].baseline_bpm[0] = 0;
    bad[4].accelerations_per_hour = -1;
    bad[5].decelerations_per_hour = 60;
    for (size_t i = 0; i < CTG_COUNT(bad); i++) {
        ctg_physiology physiology;
        ctg_error error = {0};
        assert_false(ctg_simulate(&bad[i], &physiology, &error));
        assert_true(error.message[0] != 0);
        assert_int_equal(physiology.mother.beats.count, 0);
    }
}

RUN_TESTS(cmocka_unit_test(the_rate_has_the_asked_mean_and_spread),
          cmocka_unit_test(the_rate_leaves_its_baseline_just_as_the_events_say),
          cmocka_unit_test(a_seed_fixes_a_heart_whether_or_not_it_has_a_twin),
          cmocka_unit_test(impossible_options_are_refused))
