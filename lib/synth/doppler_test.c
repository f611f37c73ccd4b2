#include "ctg/synth.h"

#include "core/array.h"
#include "core/testing.h"

enum { RATE_HZ = 4000, SECONDS = 120, COUNT = RATE_HZ * SECONDS };
static double audio[COUNT];

/* Fills `audio` with the last probe's first samples, and returns the truth. */
static ctg_physiology render(int fetuses, double baseline_bpm, ctg_doppler_signal signal) {
    ctg_physiology_options options = ctg_physiology_defaults();
    options.duration_s = COUNT / signal.rate_hz;
    options.fetuses = fetuses;
    options.baseline_bpm[0] = baseline_bpm;
    ctg_physiology truth;
    require(ctg_simulate(&options, &truth, NULL));
    ctg_recording *recording = ctg_synth_doppler(&truth, &signal, NULL);
    require(recording && recording->channel_count == (fetuses ? (size_t)fetuses : 1));
    ctg_samples block[CTG_MAX_FETUSES], *last = &block[recording->channel_count - 1];
    size_t count = 0;
    while (recording->read(recording->state, block, NULL) == CTG_READ_OK) {
        require(last->count == block[0].count && count + last->count <= COUNT);
        for (size_t i = 0; i < last->count; i++)
            audio[count++] = last->values[i];
    }
    assert_int_equal(count, COUNT);
    assert_int_equal(recording->channels[0].samples, COUNT);
    ctg_synth_free(recording);
    return truth;
}

static double power(double from_s, double to_s) {
    long first = lround(from_s * RATE_HZ), end = lround(to_s * RATE_HZ);
    require(first >= 0 && end <= COUNT);
    double sum = 0;
    for (long i = first; i < end; i++)
        sum += audio[i] * audio[i];
    return sum / (double)(end - first);
}

static double whole_power(int fetuses, double baseline_bpm, ctg_doppler_signal signal) {
    ctg_physiology truth = render(fetuses, baseline_bpm, signal);
    ctg_physiology_clear(&truth);
    return power(0, SECONDS);
}

/* The power where the walls move in, over that just before the valves first close. */
static double contrast(const ctg_beats *beats) {
    double systole = 0, rest = 0;
    for (size_t i = 1; i + 1 < beats->count; i++) {
        systole += power(beats->items[i].time_s + 0.09, beats->items[i].time_s + 0.12);
        rest += power(beats->items[i].time_s - 0.005, beats->items[i].time_s + 0.01);
    }
    return systole / rest;
}

TEST(the_signal_to_noise_ratio_holds_at_any_heart_rate) {
    ctg_doppler_signal signal = {.rate_hz = RATE_HZ, .snr_db = 6, .mother_db = NAN};
    double noise = whole_power(0, 140, signal);
    for (int bpm = 40; bpm <= 240; bpm += 100)
        assert_near(10 * log10(whole_power(1, bpm, signal) / noise - 1), 6, 1);
}

TEST(the_mother_has_her_level) {
    ctg_doppler_signal signal = {.rate_hz = RATE_HZ, .snr_db = 100, .mother_db = -6};
    double mother = whole_power(0, 140, signal);
    assert_near(10 * log10(whole_power(1, 140, signal) / mother - 1), 6, 1.5);
}

TEST(each_probe_hears_its_own_fetus_at_the_true_times) {
    ctg_physiology truth = render(2, 150, ctg_doppler_signal_defaults());
    assert_true(contrast(&truth.fetus[1].beats) > 50);
    assert_near(contrast(&truth.fetus[0].beats), 1, 0.5);
    ctg_physiology_clear(&truth);
}

TEST(dropouts_and_knocks_are_where_the_truth_says) {
    ctg_doppler_signal signal = {RATE_HZ, 60, NAN, .dropouts_per_hour = 150};
    ctg_physiology truth = render(1, 140, signal);
    size_t dropouts = 0;
    for (size_t i = 0; i < truth.fetus[0].events.count; i++) {
        const ctg_event *event = &truth.fetus[0].events.items[i];
        if (strcmp(event->kind, "signal_loss") != 0)
            continue;
        dropouts++;
        assert_near(power(event->start_s, event->end_s) / (0.05 * 0.05), 1e-6, 1e-7);
        assert_true(power(event->start_s - 1, event->start_s) > 1e-4);
    }
    assert_in_range(dropouts, 2, 9);
    ctg_physiology_clear(&truth);

    signal.knocks_per_hour = 600;
    truth = render(0, 140, signal);
    assert_in_range(truth.fetus[0].events.count, 10, 32);
    assert_string_equal(truth.fetus[0].events.items[0].kind, "signal_loss");
    for (size_t i = 1; i < truth.fetus[0].events.count; i++) {
        const ctg_event *event = &truth.fetus[0].events.items[i];
        assert_true(power(event->start_s, event->end_s) > 0.01);
        assert_true(power(event[-1].end_s > event->start_s ? 0 : event[-1].end_s + 0.001,
                          event->start_s) < 1e-8);
    }
    ctg_physiology_clear(&truth);
}

TEST(another_rate_gives_the_same_sound_with_no_delay) {
    enum { COMPARED = 5 * RATE_HZ };
    static double slow[COMPARED];
    ctg_doppler_signal signal = {.rate_hz = RATE_HZ, .snr_db = 100, .mother_db = NAN};
    whole_power(1, 140, signal);
    memcpy(slow, audio, sizeof slow);
    signal.rate_hz = 12 * RATE_HZ;
    whole_power(1, 140, signal);
    double difference = 0, energy = 0;
    for (size_t i = 0; i < COMPARED; i++) {
        difference += pow(audio[12 * i] - slow[i], 2);
        energy += pow(slow[i], 2);
    }
    assert_true(difference < 0.02 * energy);
}

RUN_TESTS(cmocka_unit_test(the_signal_to_noise_ratio_holds_at_any_heart_rate),
          cmocka_unit_test(the_mother_has_her_level),
          cmocka_unit_test(each_probe_hears_its_own_fetus_at_the_true_times),
          cmocka_unit_test(dropouts_and_knocks_are_where_the_truth_says),
          cmocka_unit_test(another_rate_gives_the_same_sound_with_no_delay))
