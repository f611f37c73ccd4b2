/* The choice among candidates, on leads built from Gaussian waves with known false hearts in them.
 */
#include "sources/abdominal/fetal_qrs.h"

#include "core/testing.h"
#include "sources/abdominal/candidate_score.h"
#include "sources/abdominal/preprocessing.h"

enum { SECONDS = 30, MAX_EVENTS = 400 };

typedef struct {
    double times_s[MAX_EVENTS];
    int count;
} events;

/* Each interval is off by `jitter` of itself, as a standard deviation. */
static events beating(double bpm, double jitter, uint64_t seed) {
    events made = {0};
    for (double time_s = 0.3; time_s < SECONDS - 0.3;) {
        made.times_s[made.count++] = time_s;
        time_s += 60 / bpm * exp(0.02 * sin(time_s * bpm / 100) + jitter * test_normal(&seed));
    }
    return made;
}

static ctg_lead_buffer noise(int leads) {
    ctg_lead_buffer buffer;
    ctg_error error;
    uint64_t seed = 3;
    require(ctg_buffer_init(&buffer, leads, SECONDS * CTG_WORKING_HZ, &error));
    for (int c = 0; c < leads; c++)
        for (int i = 0; i < buffer.length; i++)
            ctg_buffer_lead(&buffer, c)[i] = (float)test_normal(&seed);
    return buffer;
}

static void add_waves(const ctg_lead_buffer *buffer, int lead, const events *at, double width_s,
                      double height) {
    for (int k = 0; k < at->count; k++)
        for (int i = (int)((at->times_s[k] - 0.15) * CTG_WORKING_HZ);
             i < (at->times_s[k] + 0.15) * CTG_WORKING_HZ; i++) {
            double u = ((double)i / CTG_WORKING_HZ - at->times_s[k]) / width_s;
            ctg_buffer_lead(buffer, lead)[i] += (float)(height * (1 - u * u) * exp(-u * u / 2));
        }
}

static ctg_lead_buffer with_mother(int leads, const events *mother, double width_s) {
    ctg_lead_buffer buffer = noise(leads);
    for (int c = 0; c < leads; c++)
        add_waves(&buffer, c, mother, width_s, 100 - 45 * c);
    return buffer;
}

static ctg_hearts hearts;

/* Fills `hearts`, frees the buffer, and returns how many candidates there were. */
static size_t find(ctg_lead_buffer *buffer, const ctg_hearts *neighbour, double offset) {
    ctg_lead_buffer present = {0};
    ctg_qrs_leads leads;
    ctg_candidates candidates = {0};
    ctg_error error;
    require(ctg_preprocess_leads(buffer, &present, &error));
    require(ctg_qrs_leads_init(&leads, buffer, &present, ctg_interval_prior(30, 240), &error));
    require(neighbour ? ctg_continue_hearts(&leads, neighbour, offset, &candidates, &error)
                      : ctg_search_candidates(&leads, &candidates, &error));
    ctg_choose_hearts(&candidates, &hearts);
    size_t count = candidates.count;
    ctg_candidates_clear(&candidates);
    ctg_buffer_clear(&leads.band);
    ctg_buffer_clear(&present);
    ctg_buffer_clear(buffer);
    return count;
}

static double f1(const ctg_beat_sequence *found, const events *truth) {
    int hits = 0;
    for (int k = 0; k < truth->count; k++)
        for (int i = 0; i < found->count; i++)
            hits += fabs(found->items[i].at / CTG_WORKING_HZ - truth->times_s[k]) < 0.02;
    return 2.0 * hits / (found->count + truth->count);
}

static double mean_quality(void) {
    double sum = 0;
    for (int i = 0; i < hearts.fetus.count; i++)
        sum += hearts.fetus.items[i].quality;
    return sum / fmax(hearts.fetus.count, 1);
}

TEST(a_clear_window_takes_one_candidate) {
    events mother = beating(80, 0.02, 1), fetus = beating(140, 0.005, 2);
    ctg_lead_buffer buffer = with_mother(4, &mother, 0.016);
    add_waves(&buffer, 1, &fetus, 0.007, 6);
    assert_int_equal(find(&buffer, NULL, 0), 1);
    assert_near(f1(&hearts.fetus, &fetus), 1, 0.001);
    assert_near(mean_quality(), 1, 0.02);
    assert_true(hearts.is_sure && !hearts.has_twin);
}

TEST(a_fast_mother_with_narrow_beats_is_still_the_mother) {
    events mother = beating(112, 0.01, 1), fetus = beating(165, 0.005, 2);
    ctg_lead_buffer buffer = with_mother(2, &mother, 0.009);
    add_waves(&buffer, 0, &fetus, 0.006, 12);
    find(&buffer, NULL, 0);
    assert_near(f1(&hearts.fetus, &fetus), 1, 0.02);
    assert_near(f1(&hearts.mother, &mother), 1, 0.02);
}

TEST(a_strong_motor_unit_does_not_displace_a_faint_fetus) {
    events mother = beating(80, 0.02, 1), fetus = beating(140, 0.005, 2),
           unit = beating(200, 0.15, 4);
    ctg_lead_buffer buffer = with_mother(4, &mother, 0.016);
    add_waves(&buffer, 3, &fetus, 0.007, 3);
    add_waves(&buffer, 0, &unit, 0.005, 25);
    add_waves(&buffer, 1, &unit, 0.005, -15);
    find(&buffer, NULL, 0);
    assert_near(f1(&hearts.fetus, &fetus), 1, 0.02);
    assert_false(hearts.has_twin);
}

TEST(a_motor_unit_alone_is_no_fetus) {
    events mother = beating(80, 0.02, 1), unit = beating(200, 0.15, 4);
    ctg_lead_buffer buffer = with_mother(2, &mother, 0.016);
    add_waves(&buffer, 0, &unit, 0.005, 25);
    find(&buffer, NULL, 0);
    assert_int_equal(hearts.fetus.count, 0);
    assert_near(f1(&hearts.mother, &mother), 1, 0.02);
}

TEST(an_adults_bigeminy_is_no_fetus) {
    events normal = beating(45, 0.01, 1), ectopic = normal;
    ectopic.count--;
    for (int k = 0; k < ectopic.count; k++)
        ectopic.times_s[k] += 0.48;
    ctg_lead_buffer buffer = with_mother(2, &normal, 0.009);
    add_waves(&buffer, 0, &ectopic, 0.025, -150);
    add_waves(&buffer, 1, &ectopic, 0.025, 200);
    find(&buffer, NULL, 0);
    assert_int_equal(hearts.fetus.count, 0);
}

TEST(quality_is_lower_where_the_sequence_is_less_like_a_heart) {
    const double jitters[] = {0.005, 0.06};
    double qualities[2];
    for (int k = 0; k < 2; k++) {
        events mother = beating(80, 0.02, 1), fetus = beating(170, jitters[k], 2);
        ctg_lead_buffer buffer = with_mother(1, &mother, 0.016);
        add_waves(&buffer, 0, &fetus, 0.007, 20);
        find(&buffer, NULL, 0);
        assert_near(f1(&hearts.fetus, &fetus), 1, 0.05);
        qualities[k] = mean_quality();
    }
    assert_true(qualities[0] > 0.97 && qualities[1] < qualities[0] - 0.02);
}

TEST(a_neighbours_beats_are_carried_through_the_window) {
    const double overlap_s = 6, offset = -60 * CTG_WORKING_HZ;
    events mother = beating(80, 0.02, 1), fetus = beating(140, 0.005, 2),
           twin = beating(125, 0.005, 5);
    ctg_lead_buffer buffer = with_mother(2, &mother, 0.016);
    add_waves(&buffer, 0, &fetus, 0.007, 5);
    add_waves(&buffer, 1, &twin, 0.007, 20);
    static ctg_hearts before;
    for (int k = 0; fetus.times_s[k] < overlap_s; k++)
        ctg_insert_beat(&before.fetus, (ctg_qrs){.at = fetus.times_s[k] * CTG_WORKING_HZ - offset,
                                                 .follows = k > 0});
    for (int k = 0; mother.times_s[k] < overlap_s; k++)
        ctg_insert_beat(&before.mother, (ctg_qrs){.at = mother.times_s[k] * CTG_WORKING_HZ - offset,
                                                  .follows = k > 0});
    find(&buffer, &before, offset);
    assert_near(f1(&hearts.fetus, &fetus), 1, 0.02);
}

static void add_plain_beats(ctg_beat_sequence *sequence, double from_s, double to_s,
                            double interval_s) {
    for (int k = 0; from_s + k * interval_s < to_s; k++)
        ctg_insert_beat(sequence, (ctg_qrs){.at = (from_s + k * interval_s) * CTG_WORKING_HZ,
                                            .size = 10,
                                            .expected = 10,
                                            .evidence = 10,
                                            .support = 8,
                                            .follows = k > 0});
}

TEST(beats_that_the_mothers_sequence_missed_do_not_pass_for_fetal_ones) {
    static ctg_candidate both[2];
    for (int i = 0; i < 2; i++) {
        both[i] = (ctg_candidate){
            .maternal = {120, 18, 50}, .fetal = {160, 33, 8}, .recorded = 60 * CTG_WORKING_HZ};
        add_plain_beats(&both[i].fetus, 0.1, 40, 0.375);
        add_plain_beats(&both[i].mother, 0.25, i ? 60 : 40, 0.503);
    }
    add_plain_beats(&both[0].fetus, 40.49, 60, 0.503);
    add_plain_beats(&both[1].fetus, 50, 60, 0.375);
    for (int i = 0; i < 2; i++)
        ctg_score_candidate(&both[i]);
    ctg_choose_hearts(&(ctg_candidates){.items = both, .count = 2}, &hearts);
    assert_int_equal(hearts.fetus.count, both[1].fetus.count);
}

RUN_TESTS(cmocka_unit_test(beats_that_the_mothers_sequence_missed_do_not_pass_for_fetal_ones),
          cmocka_unit_test(a_clear_window_takes_one_candidate),
          cmocka_unit_test(a_fast_mother_with_narrow_beats_is_still_the_mother),
          cmocka_unit_test(a_strong_motor_unit_does_not_displace_a_faint_fetus),
          cmocka_unit_test(a_motor_unit_alone_is_no_fetus),
          cmocka_unit_test(an_adults_bigeminy_is_no_fetus),
          cmocka_unit_test(quality_is_lower_where_the_sequence_is_less_like_a_heart),
          cmocka_unit_test(a_neighbours_beats_are_carried_through_the_window))
