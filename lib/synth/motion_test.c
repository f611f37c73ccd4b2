#include "synth/motion.h"

#include <string.h>

#include "core/testing.h"

static ctg_physiology_options moving(double hours) {
    ctg_physiology_options options = ctg_physiology_defaults();
    options.duration_s = 3600 * hours;
    options.motion.movements_per_hour = 60;
    options.motion.maternal_per_hour = 20;
    return options;
}

TEST(motions_come_at_the_rate_asked_for_and_keep_apart) {
    ctg_physiology_options options = moving(168);
    const size_t movers[] = {0, CTG_THE_MOTHER};
    const double per_hour[] = {60, 20};
    for (size_t m = 0; m < 2; m++) {
        ctg_motion_schedule mover;
        require(ctg_plan_motion(&options, movers[m], &mover, NULL));
        assert_near((double)mover.count / 168 / per_hour[m], 1, 0.05);
        for (size_t i = 1; i < mover.count; i++)
            assert_true(mover.items[i].start_s - mover.items[i - 1].end_s > 1.99);
        free(mover.items);
    }
}

static size_t count_answers(double share) {
    ctg_physiology_options options = moving(1);
    options.accelerations_per_hour = 0;
    options.motion.response_share = share;
    ctg_physiology physiology;
    require(ctg_simulate(&options, &physiology, NULL));
    const ctg_events *events = &physiology.fetus[0].events;
    size_t answers = 0;
    for (size_t i = 0; i < events->count; i++) {
        if (strcmp(events->items[i].kind, "acceleration") != 0)
            continue;
        bool has_cause = false;
        for (size_t j = 0; j < i; j++)
            has_cause |= strcmp(events->items[j].kind, "movement") == 0 &&
                         fabs(events->items[i].start_s - events->items[j].start_s - 2.5) < 1.51;
        assert_true(has_cause);
        answers++;
    }
    ctg_physiology_clear(&physiology);
    return answers;
}

TEST(an_acceleration_follows_a_movement_within_seconds) {
    assert_int_equal(count_answers(0), 0);
    assert_in_range(count_answers(1), 15, 60);
}

RUN_TESTS(cmocka_unit_test(motions_come_at_the_rate_asked_for_and_keep_apart),
          cmocka_unit_test(an_acceleration_follows_a_movement_within_seconds))
