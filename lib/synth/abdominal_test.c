#include "core/testing.h"
#include "ctg/synth.h"
#include "synth/dipole.h"

enum { SECONDS = 6, SAMPLES = SECONDS * 1000 };

static void first_lead(int fetuses, ctg_abdominal_signal signal, ctg_physiology *physiology,
                       double *values) {
    ctg_physiology_options options = ctg_physiology_defaults();
    options.duration_s = SECONDS;
    options.fetuses = fetuses;
    signal.leads = 1;
    ctg_error error;
    require(ctg_simulate(&options, physiology, &error));
    ctg_recording *leads = ctg_synth_abdominal(physiology, &signal, &error);
    require(leads);
    size_t count = 0;
    ctg_samples block;
    while (leads->read(leads->state, &block, &error) == CTG_READ_OK)
        for (size_t i = 0; i < block.count; i++) {
            require(count < SAMPLES);
            values[count++] = block.values[i];
        }
    require(count == SAMPLES);
    ctg_synth_free(leads);
}

TEST(a_dipoles_potential_falls_with_the_square_of_distance) {
    ctg_vector3 field = ctg_lead_field((ctg_vector3){1, 0, 0}, (ctg_vector3){1, 2, 0});
    assert_near(field.y, 0.25, 1e-12);
    assert_near(field.x, 0, 1e-12);
    ctg_vector3 turned =
        ctg_vector3_rotate((ctg_vector3){1, 0, 3}, (ctg_vector3){0, 0, 1}, M_PI / 2);
    assert_near(turned.y, 1, 1e-12);
    assert_near(turned.z, 3, 1e-12);
}

TEST(what_the_fetus_adds_lies_at_its_beats) {
    static double with[SAMPLES], without[SAMPLES];
    ctg_physiology physiology;
    first_lead(0, ctg_abdominal_signal_defaults(), &physiology, without);
    ctg_physiology_clear(&physiology);
    first_lead(1, ctg_abdominal_signal_defaults(), &physiology, with);
    double all = 0, in_qrs = 0;
    for (size_t i = 0; i < SAMPLES; i++)
        all += pow(with[i] - without[i], 2);
    for (size_t b = 0; b < physiology.fetus[0].beats.count; b++) {
        size_t start = (size_t)(1000 * physiology.fetus[0].beats.items[b].time_s);
        for (size_t i = start; i < start + 45 && i < SAMPLES; i++)
            in_qrs += pow(with[i] - without[i], 2);
    }
    assert_true(in_qrs > 0.7 * all && all > 0);
    ctg_physiology_clear(&physiology);
}

TEST(the_noise_has_the_level_asked_for) {
    static double noisy[SAMPLES], clean[SAMPLES];
    ctg_abdominal_signal signal = ctg_abdominal_signal_defaults();
    ctg_physiology physiology;
    signal.fetal_db = -20;
    signal.snr_db = 0;
    first_lead(1, signal, &physiology, noisy);
    ctg_physiology_clear(&physiology);
    signal.snr_db = 120;
    first_lead(1, signal, &physiology, clean);
    ctg_physiology_clear(&physiology);
    double power = 0;
    for (size_t i = 0; i < SAMPLES; i++)
        power += pow(noisy[i] - clean[i], 2) / SAMPLES;
    assert_near(sqrt(power), 10, 1.5);
}

RUN_TESTS(cmocka_unit_test(a_dipoles_potential_falls_with_the_square_of_distance),
          cmocka_unit_test(what_the_fetus_adds_lies_at_its_beats),
          cmocka_unit_test(the_noise_has_the_level_asked_for))
