#include "analysis/movement/qrs_change.h"

#include "core/testing.h"

enum { BEATS = 150, STEPS = 240 };
static const double INTERVAL_S = 0.4, TURN_S = 30;

/* The QRS is a mix of two orthogonal waves, and turns from one towards the other at TURN_S. */
static int notes_of_turn(double radians, double noise, double *time_s, double *change) {
    static float shapes[BEATS][CTG_QRS_SAMPLES];
    ctg_beat beats[BEATS];
    uint64_t seed = 1;
    for (int b = 0; b < BEATS; b++) {
        beats[b] = (ctg_beat){.time_s = b * INTERVAL_S};
        double angle = beats[b].time_s < TURN_S ? 0 : radians;
        for (int k = 0; k < CTG_QRS_SAMPLES; k++)
            shapes[b][k] =
                (float)(sin(2 * M_PI * k / CTG_QRS_SAMPLES + angle) + noise * test_normal(&seed));
    }
    ctg_separated_lead lead = {.qrs = shapes[0]};
    ctg_separated block = {.leads = &lead, .lead_count = 1, .beats = beats, .beat_count = BEATS};
    ctg_level_buffer buffer = {.leads = 1};
    ctg_qrs_change *tracker = ctg_qrs_change_new(&buffer, 0, NULL);
    require(tracker && ctg_levels_extend(&buffer, STEPS, NULL) &&
            ctg_qrs_change_push(tracker, &block, NULL));
    int count = 0;
    for (int step = 0; step < STEPS; step++) {
        if (!isnan(ctg_levels_notes(&buffer, step)[CTG_NOTE_QRS_CHANGE])) {
            *time_s = (double)step / CTG_STEPS_A_SECOND;
            *change = ctg_levels_notes(&buffer, step)[CTG_NOTE_QRS_CHANGE];
            count++;
        }
    }
    free(tracker);
    free(buffer.cells);
    return count;
}

TEST(a_turn_is_noted_once_with_the_chord_of_its_angle) {
    double time_s = NAN, change = NAN;
    assert_int_equal(notes_of_turn(M_PI / 4, 0.05, &time_s, &change), 1);
    assert_near(time_s, TURN_S, 0.5);
    assert_near(change, 2 * sin(M_PI / 8), 0.02);
}

TEST(noise_or_a_slight_sway_is_no_turn) {
    double time_s, change;
    assert_int_equal(notes_of_turn(0, 2, &time_s, &change), 0);
    assert_int_equal(notes_of_turn(0.15, 0.01, &time_s, &change), 0);
}

RUN_TESTS(cmocka_unit_test(a_turn_is_noted_once_with_the_chord_of_its_angle),
          cmocka_unit_test(noise_or_a_slight_sway_is_no_turn))
