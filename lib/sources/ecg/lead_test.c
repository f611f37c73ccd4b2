#include "sources/ecg/lead.h"

#include "dsp/biquad.h"
#include "sources/ecg/lead_label.h"
#include "sources/ecg/lead_testing.h"

static const double MATCH_S = 0.04, USUAL_T = 0.25;

/* How the beats that were found compare with those that were drawn. */
typedef struct {
    size_t missed, extra, intervals;
    double worst_ms; /* Of any interval given, against the true one that ends at its beat. */
} tally;

static size_t nearest_beat(double time_s) {
    size_t best = 0;
    for (size_t i = 1; i < ecg.beat_count; i++)
        if (fabs(ecg.beat_s[i] - time_s) < fabs(ecg.beat_s[best] - time_s))
            best = i;
    return best;
}

static tally count_beats(void) {
    tally counted = {.missed = ecg.beat_count};
    for (size_t i = 0; i < beats.count; i++) {
        const ctg_beat *beat = &beats.items[i];
        size_t at = nearest_beat(beat->time_s);
        if (fabs(ecg.beat_s[at] - beat->time_s) > MATCH_S) {
            counted.extra++;
            continue;
        }
        counted.missed--;
        if (at == 0 || isnan(beat->rr_ms))
            continue;
        counted.intervals++;
        double true_ms = 1000 * (ecg.beat_s[at] - ecg.beat_s[at - 1]);
        counted.worst_ms = fmax(counted.worst_ms, fabs(beat->rr_ms - true_ms));
    }
    return counted;
}

/* No false beat, few enough missed, and every interval that is given right. */
#define expect(most_missed, within_ms) check_beats(most_missed, within_ms, __LINE__)

static void check_beats(size_t most_missed, double within_ms, int line) {
    run_method(&ctg_ecg_lead, false, 1000);
    tally counted = count_beats();
    bool unbroken = most_missed > 0 || counted.intervals + 1 == ecg.beat_count;
    if (counted.missed > most_missed || counted.extra || counted.worst_ms > within_ms || !unbroken)
        fail_msg("line %d: of %zu beats at %g Hz, %zu missed, %zu extra; %zu intervals, to %.2f ms",
                 line, ecg.beat_count, ecg.rate_hz, counted.missed, counted.extra,
                 counted.intervals, counted.worst_ms);
}

static void make_heart(ctg_subject subject, double rate_hz, double bpm, double noise) {
    start_ecg(subject, 30, rate_hz);
    add_rhythm(0.4, 29.7, bpm, 0.03, 1, USUAL_T);
    add_noise(0, 0, 30, noise);
}

static double usual_bpm(ctg_subject subject) {
    return subject == CTG_ADULT ? 70 : 140;
}

TEST(times_beats_between_samples_at_any_rate) {
    const double rates_hz[] = {125, 250, 360, 1000, 4000};
    for (size_t r = 0; r < CTG_COUNT(rates_hz); r++)
        for (ctg_subject subject = CTG_FETAL; subject <= CTG_ADULT; subject++) {
            make_heart(subject, rates_hz[r], usual_bpm(subject), 0.005);
            expect(0, rates_hz[r] < 250 ? 1.5 : 0.5);
        }
}

TEST(follows_slow_fast_and_irregular_hearts) {
    const double fetal_bpm[] = {32, 50, 200, 238}, adult_bpm[] = {32, 45, 150, 200};
    for (size_t i = 0; i < CTG_COUNT(fetal_bpm); i++) {
        make_heart(CTG_FETAL, 500, fetal_bpm[i], 0.02);
        expect(0, 2);
        make_heart(CTG_ADULT, 500, adult_bpm[i], 0.02);
        expect(0, 2);
    }
    start_ecg(CTG_ADULT, 60, 250);
    add_rhythm(0.4, 59.7, 90, 0.35, 1, USUAL_T); /* Atrial fibrillation. */
    add_noise(0, 0, 60, 0.02);
    expect(0, 3);
}

TEST(polarity_gain_offset_mains_and_wander_do_not_matter) {
    const double gains[] = {1, -1, 1e-6, -1e6};
    for (size_t g = 0; g < CTG_COUNT(gains); g++) {
        make_heart(CTG_FETAL, 500, 140, 0.01);
        for (size_t i = 0; i < ecg.count; i++) {
            double turn = 2 * M_PI * (double)i / ecg.rate_hz;
            ecg.samples[0][i] += 100 + 5 * sin(0.3 * turn) + sin((g % 2 ? 50.2 : 60) * turn);
            ecg.samples[0][i] *= gains[g];
        }
        expect(0, 1.5);
    }
}

TEST(tall_t_waves_are_no_beats) {
    for (ctg_subject subject = CTG_FETAL; subject <= CTG_ADULT; subject++) {
        start_ecg(subject, 30, 500);
        add_rhythm(0.4, 29.5, usual_bpm(subject), 0.03, 1, 2);
        add_noise(0, 0, 30, 0.01);
        expect(0, 2);
    }
}

TEST(wide_premature_beats_are_kept) {
    const int cycles[] = {2, 3, 25};
    for (size_t c = 0; c < CTG_COUNT(cycles); c++)
        for (ctg_subject subject = CTG_FETAL; subject <= CTG_ADULT; subject++) {
            start_ecg(subject, 40, 500);
            double interval_s = 60 / usual_bpm(subject);
            for (int i = 1; (i + 1) * interval_s < 40; i++) {
                if (i % cycles[c]) {
                    add_beat(i * interval_s, interval_s, 1, USUAL_T);
                    continue;
                }
                double time_s = (i - 0.35) * interval_s;
                add_wave(time_s, 0.028 * ecg.width, -1.6);
                add_wave(time_s + 0.27 * ecg.width, 0.06 * ecg.width, 0.6);
                note_beat(time_s);
            }
            add_noise(0, 0, 40, 0.01);
            expect(0, 10);
        }
}

TEST(a_long_first_interval_does_not_hide_small_ectopic_beats) {
    start_ecg(CTG_ADULT, 30, 360);
    for (int i = 0; i < 48; i++) {
        double time_s = 0.4 + 0.6 * i;
        if (i % 2 == 0)
            add_beat(time_s, 0.6, 1, USUAL_T);
        else if (i > 1) {
            add_wave(time_s, 0.02, -0.6);
            note_beat(time_s);
        }
    }
    add_noise(0, 0, 30, 0.01);
    expect(0, 10);
}

TEST(follows_sudden_changes_of_size) {
    const double sizes[] = {0.1, 0.3, 4, 10};
    for (size_t s = 0; s < CTG_COUNT(sizes); s++) {
        start_ecg(CTG_FETAL, 40, 500);
        double next_s = add_rhythm(0.4, 20, 140, 0.03, 1, USUAL_T);
        add_rhythm(next_s, 39.7, 140, 0.03, sizes[s], USUAL_T);
        add_noise(0, 0, 40, 0.003);
        expect(1, 3);
    }
}

TEST(a_pause_is_kept_even_with_p_waves_in_it) {
    const double pauses_s[] = {1.7, 3, 6};
    for (size_t p = 0; p < CTG_COUNT(pauses_s); p++)
        for (ctg_subject subject = CTG_FETAL; subject <= CTG_ADULT; subject++) {
            start_ecg(subject, 30, 500);
            double bpm = usual_bpm(subject), next_s = add_rhythm(0.4, 12, bpm, 0, 1, USUAL_T);
            double end_s = next_s - 60 / bpm + pauses_s[p];
            for (int i = 0; next_s + (i + 0.5) * 60 / bpm < end_s; i++)
                add_wave(next_s + i * 60 / bpm - 0.16 * ecg.width, 0.022 * ecg.width, 0.12);
            add_rhythm(end_s, 29.7, bpm, 0, 1, USUAL_T);
            add_noise(0, 0, 30, p == 1 ? 0.001 : 0.015);
            expect(0, 2);
        }
}

TEST(missing_flat_and_saturated_spans_are_lost_and_no_pause) {
    const double lengths_s[] = {0.6, 3, 12};
    for (size_t i = 0; i < CTG_COUNT(lengths_s); i++)
        for (int fault = 0; fault < 3; fault++) {
            const double values[] = {NAN, 0, 8};
            make_heart(CTG_FETAL, 500, 140, 0.01);
            double from_s = ecg.beat_s[20] + 0.2, to_s = from_s + lengths_s[i];
            overwrite(0, from_s, to_s, values[fault]);
            expect((size_t)(lengths_s[i] * 140 / 60) + 3, 10);
            assert_int_equal(trace.status[(size_t)((from_s + to_s) * 2)], CTG_STATUS_LOST);
        }
}

TEST(a_noisy_span_gives_at_most_a_stray_beat_of_low_quality) {
    const double lengths_s[] = {0.6, 1.5, 3, 12};
    for (size_t i = 0; i < CTG_COUNT(lengths_s); i++) {
        make_heart(CTG_FETAL, 500, 140, 0.01);
        double from_s = ecg.beat_s[20] + 0.2, to_s = from_s + lengths_s[i];
        overwrite(0, from_s, to_s, 0);
        add_noise(0, from_s, to_s, 1);
        run_method(&ctg_ecg_lead, false, 1000);
        assert_true(count_beats().extra <= 1);
        assert_true(count_beats().missed <= (size_t)(lengths_s[i] * 140 / 60) + 3);
        for (size_t b = 0; b < beats.count; b++)
            if (beats.items[b].quality >= 0.8 && !isnan(beats.items[b].rr_ms))
                assert_near(beats.items[b].rr_ms, 60000.0 / 140, 15);
    }
}

TEST(clicks_at_random_times_seldom_pass_for_good_beats) {
    start_ecg(CTG_FETAL, 240, 250);
    for (int i = 0; i < 360; i++)
        add_wave(240 * test_uniform(&ecg.seed), 0.004, 1);
    add_noise(0, 0, 240, 0.003);
    run_method(&ctg_ecg_lead, false, 1000);
    size_t good = 0;
    for (size_t b = 0; b < beats.count; b++)
        good += beats.items[b].quality >= 0.8 && !isnan(beats.items[b].rr_ms);
    assert_in_range(good, 0, 10);
}

TEST(spikes_between_beats_are_passed_over) {
    make_heart(CTG_ADULT, 500, 60, 0.01);
    for (size_t i = 7; i + 1 < ecg.beat_count; i += 5)
        add_wave(ecg.beat_s[i] + 0.55, 0.003, i % 2 ? 10 : -3);
    expect(0, 2);
}

TEST(noise_hum_and_silence_have_no_beats) {
    const double corners_hz[] = {2, 15, 100};
    for (ctg_subject subject = CTG_FETAL; subject <= CTG_ADULT; subject++) {
        for (size_t c = 0; c < CTG_COUNT(corners_hz); c++) {
            start_ecg(subject, 240, 250);
            add_noise(0, 0, 240, 1);
            ctg_biquad_zero_phase(ctg_biquad_lowpass(corners_hz[c], 0.5, 250), ecg.samples[0],
                                  ecg.count);
            run_method(&ctg_ecg_lead, c == 1, 1000);
            assert_int_equal(beats.count, 0);
        }
        for (int size = 0; size < 2; size++) {
            start_ecg(subject, 30, 250);
            for (size_t i = 0; i < ecg.count; i++)
                ecg.samples[0][i] = 3 + size * sin(2 * M_PI * 49.9 * (double)i / 250);
            run_method(&ctg_ecg_lead, false, 1000);
            assert_int_equal(beats.count, 0);
        }
    }
}

TEST(two_leads_cover_for_each_other) {
    make_heart(CTG_FETAL, 500, 140, 0.01);
    ecg.lead_count = 2;
    add_noise(1, 0, 30, 0.01);
    add_noise(0, 4, 9, 2);
    overwrite(1, 11, 15, NAN);
    overwrite(0, 17, 21, 0);
    add_noise(1, 23, 28, 2);
    for (size_t i = 0; i < ecg.count; i++)
        ecg.samples[1][i] *= 1000;
    expect(0, 5);
}

TEST(quality_falls_as_errors_grow) {
    const double noises[] = {0.02, 0.12, 0.2};
    double last_quality = 1.1, last_ms = 0;
    for (size_t n = 0; n < CTG_COUNT(noises); n++) {
        make_heart(CTG_FETAL, 500, 140, noises[n]);
        run_method(&ctg_ecg_lead, false, 1000);
        double quality = 0, worst_ms = count_beats().worst_ms;
        for (size_t i = 0; i < beats.count; i++)
            quality += beats.items[i].quality / (double)beats.count;
        assert_true(quality < last_quality - 0.05 && worst_ms > last_ms);
        last_quality = quality;
        last_ms = worst_ms;
    }
}

TEST(live_results_come_soon_and_blocks_do_not_matter) {
    make_heart(CTG_FETAL, 500, 140, 0.03);
    overwrite(0, 12, 16, NAN);
    run_method(&ctg_ecg_lead, true, ecg.count);
    ctg_beats whole = beats;
    beats = (ctg_beats){0};
    run_method(&ctg_ecg_lead, true, 7);
    assert_true(longest_wait_s < 3);
    assert_true(count_beats().missed < 14);
    require(beats.count == whole.count);
    for (size_t i = 0; i < beats.count; i++)
        assert_memory_equal(&beats.items[i], &whole.items[i], 3 * sizeof(double));
    ctg_beats_clear(&whole);
}

TEST(blocks_do_not_matter_at_any_decimation) {
    const double rates_hz[] = {100, 360, 400, 1000};
    const size_t blocks[] = {5, 513};
    for (size_t r = 0; r < CTG_COUNT(rates_hz); r++) {
        make_heart(r % 2 ? CTG_ADULT : CTG_FETAL, rates_hz[r], 100, 0.03);
        ecg.lead_count = 2;
        add_noise(1, 0, 30, 0.03);
        overwrite(0, 8, 12, NAN);
        overwrite(1, 11, 14, 1);
        run_method(&ctg_ecg_lead, false, ecg.count);
        assert_in_range(count_beats().missed, 1, 4);
        ctg_beats whole = beats;
        beats = (ctg_beats){0};
        for (size_t b = 0; b < CTG_COUNT(blocks); b++) {
            run_method(&ctg_ecg_lead, false, blocks[b]);
            require(beats.count == whole.count);
            for (size_t i = 0; i < beats.count; i++)
                assert_memory_equal(&beats.items[i], &whole.items[i], 3 * sizeof(double));
        }
        ctg_beats_clear(&whole);
    }
}

TEST(labels_tell_whose_lead_it_is) {
    const char *const labels[][6] = {
        [CTG_NO_LEAD] = {"", "AECG1", "ECG abd 2", "chest belt", "ECG rate", "FHR direct"},
        [CTG_PLAIN_LEAD] = {"ECG", "ecg2", "EKG", "ECG (mV)", "fECG", "ECG lead 1"},
        [CTG_SCALP_LEAD] = {"Direct_1", "FSE", "scalp", "Scalp ECG", "DECG", "fetal scalp"},
        [CTG_ADULT_LEAD] = {"MLII", "V1", "II", "ECG aVF", "Lead III", "Thorax_1"},
    };
    for (size_t kind = 0; kind < CTG_COUNT(labels); kind++)
        for (size_t i = 0; i < CTG_COUNT(labels[0]); i++)
            assert_int_equal(ctg_lead_kind_of(labels[kind][i]), kind);
}

RUN_TESTS(cmocka_unit_test(times_beats_between_samples_at_any_rate),
          cmocka_unit_test(follows_slow_fast_and_irregular_hearts),
          cmocka_unit_test(polarity_gain_offset_mains_and_wander_do_not_matter),
          cmocka_unit_test(tall_t_waves_are_no_beats),
          cmocka_unit_test(wide_premature_beats_are_kept),
          cmocka_unit_test(a_long_first_interval_does_not_hide_small_ectopic_beats),
          cmocka_unit_test(follows_sudden_changes_of_size),
          cmocka_unit_test(a_pause_is_kept_even_with_p_waves_in_it),
          cmocka_unit_test(missing_flat_and_saturated_spans_are_lost_and_no_pause),
          cmocka_unit_test(a_noisy_span_gives_at_most_a_stray_beat_of_low_quality),
          cmocka_unit_test(clicks_at_random_times_seldom_pass_for_good_beats),
          cmocka_unit_test(spikes_between_beats_are_passed_over),
          cmocka_unit_test(noise_hum_and_silence_have_no_beats),
          cmocka_unit_test(two_leads_cover_for_each_other),
          cmocka_unit_test(quality_falls_as_errors_grow),
          cmocka_unit_test(live_results_come_soon_and_blocks_do_not_matter),
          cmocka_unit_test(blocks_do_not_matter_at_any_decimation),
          cmocka_unit_test(labels_tell_whose_lead_it_is))
