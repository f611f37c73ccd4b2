#include "sources/doppler/track.h"

#include "core/array.h"
#include "core/testing.h"
#include "dsp/biquad.h"

enum { MAX_SAMPLES = 800000, MAX_BEATS = 200 };

static const double RATE_HZ = 4000;

/* The signal under test, and what the method made of it. */
static struct {
    double samples[MAX_SAMPLES];
    size_t count;
    double rate_hz;
    double beat_s[MAX_BEATS];
    size_t beat_count;
    uint64_t seed;
} sound;
static ctg_trace trace;
static ctg_beats beats;
static double longest_wait_s;

static size_t sample_at(double time_s) {
    return (size_t)(time_s * sound.rate_hz);
}

static double time_of(size_t sample) {
    return (double)sample / sound.rate_hz;
}

static size_t row_at(double time_s) {
    return (size_t)ceil(time_s * CTG_TRACE_HZ);
}

static void start_with_noise(double duration_s, double rate_hz, double level) {
    sound.rate_hz = rate_hz;
    sound.count = sample_at(duration_s);
    require(sound.count <= MAX_SAMPLES);
    sound.seed = 1;
    for (size_t i = 0; i < sound.count; i++)
        sound.samples[i] = level * (test_uniform(&sound.seed) - 0.5) * sqrt(12);
}

static void add_burst(double time_s, double width_s, double centre_hz, double size) {
    ctg_biquad filter = ctg_biquad_bandpass(centre_hz, 1.5, sound.rate_hz);
    size *= sqrt(sound.rate_hz / centre_hz / 2);
    size_t first = sample_at(fmax(time_s - 4 * width_s, 0));
    for (size_t i = first; i < sound.count && i < sample_at(time_s + 4 * width_s); i++)
        sound.samples[i] += size * exp(-0.5 * pow((time_of(i) - time_s) / width_s, 2)) *
                            ctg_biquad_step(&filter, test_normal(&sound.seed));
}

/* The rate moves evenly from one value to the other; `jitter` scatters each interval. */
static void plan_beats(double first_bpm, double last_bpm, double jitter) {
    double duration_s = time_of(sound.count), time_s = 0.2;
    for (sound.beat_count = 0; time_s < duration_s; sound.beat_count++) {
        require(sound.beat_count < MAX_BEATS);
        sound.beat_s[sound.beat_count] = time_s;
        double bpm = first_bpm + (last_bpm - first_bpm) * time_s / duration_s;
        time_s += 60 / bpm * (1 + jitter * test_normal(&sound.seed));
    }
}

/* A valve's click and then a wall's thump. Every second beat has `odd_size`. */
static void add_beats(double odd_size) {
    for (size_t i = 0; i < sound.beat_count; i++) {
        add_burst(sound.beat_s[i], 0.008, 400, i % 2 ? 2 * odd_size : 2);
        add_burst(sound.beat_s[i] + 0.07, 0.02, 150, i % 2 ? odd_size / 2 : 0.5);
    }
}

static void make_heart(double duration_s, double rate_hz, double bpm) {
    start_with_noise(duration_s, rate_hz, 0.05);
    plan_beats(bpm, bpm, 0);
    add_beats(1);
}

static void overwrite(double from_s, double to_s, double value) {
    for (size_t i = sample_at(from_s); i < sample_at(to_s); i++)
        sound.samples[i] = value;
}

static void analyse_as(ctg_analysis analysis, size_t block) {
    ctg_trace_clear(&trace);
    ctg_beats_clear(&beats);
    ctg_channel channel = {.rate_hz = sound.rate_hz};
    ctg_method_setup setup = {.channels = &channel,
                              .channel_count = 1,
                              .analysis = analysis,
                              .trace = &trace,
                              .beats = &beats};
    ctg_error error;
    void *state = ctg_doppler_track.open(&setup, &error);
    require(state);
    longest_wait_s = 0;
    for (size_t at = 0; at < sound.count; at += block) {
        ctg_samples samples = {sound.samples + at, ctg_min_size(block, sound.count - at)};
        size_t known = beats.count;
        double oldest_s = (double)trace.count / CTG_TRACE_HZ;
        require(ctg_doppler_track.push(state, &samples, &error));
        if (beats.count > known)
            oldest_s = fmin(oldest_s, beats.items[known].time_s);
        longest_wait_s = fmax(longest_wait_s, time_of(at + samples.count) - oldest_s);
    }
    require(ctg_doppler_track.finish(state, &error));
    ctg_doppler_track.close(state);
    assert_int_equal(trace.count, row_at(time_of(sound.count)));
}

static void analyse(void) {
    analyse_as((ctg_analysis){.min_bpm = 30, .max_bpm = 240}, 4096);
}

static void assert_rate(double from_s, double to_s, double bpm) {
    for (size_t row = row_at(from_s); row < row_at(to_s); row++)
        assert_near(trace.fhr_bpm[row], bpm, 0.02 * bpm);
}

static void assert_nothing(double from_s, double to_s) {
    for (size_t row = row_at(from_s); row < row_at(to_s); row++)
        assert_true(trace.status[row] == CTG_STATUS_LOST && isnan(trace.fhr_bpm[row]));
    for (size_t i = 0; i < beats.count; i++)
        assert_true(beats.items[i].time_s < from_s || beats.items[i].time_s > to_s);
}

TEST(reads_the_whole_range) {
    const double rates[] = {31, 55, 90, 140, 190, 238};
    for (size_t i = 0; i < CTG_COUNT(rates); i++) {
        make_heart(16, RATE_HZ, rates[i]);
        analyse();
        assert_rate(3, 13, rates[i]);
    }
}

TEST(reads_a_short_clip_at_any_sampling_rate) {
    const double rates_hz[] = {1000, 1111, 11025, 192000};
    for (size_t i = 0; i < CTG_COUNT(rates_hz); i++) {
        make_heart(3.75, rates_hz[i], 150);
        analyse();
        assert_rate(1, 3, 150);
    }
}

TEST(level_and_offset_do_not_matter) {
    const double levels[][2] = {{1e-6, 0}, {1e-6, 1e-3}, {32768, -1e5}};
    for (size_t l = 0; l < CTG_COUNT(levels); l++) {
        make_heart(6, 8000, 130);
        for (size_t i = 0; i < sound.count; i++)
            sound.samples[i] = sound.samples[i] * levels[l][0] + levels[l][1];
        analyse();
        assert_rate(1, 5, 130);
    }
}

TEST(follows_a_fall_without_delay) {
    start_with_noise(20, RATE_HZ, 0.05);
    plan_beats(160, 70, 0);
    add_beats(1);
    analyse();
    /* An interval was planned at its start, half a period before its middle. */
    for (size_t row = 8; row < 72; row++) {
        double bpm = 160 - 4.5 * (double)row / CTG_TRACE_HZ;
        assert_near(trace.fhr_bpm[row], bpm + 4.5 * 30 / bpm, 1.5);
    }
}

TEST(alternating_beats_are_not_halved) {
    start_with_noise(15, RATE_HZ, 0.05);
    plan_beats(130, 130, 0);
    add_beats(0.35);
    analyse();
    assert_rate(1, 14, 130);
}

TEST(even_bursts_are_not_doubled) {
    start_with_noise(15, RATE_HZ, 0.05);
    plan_beats(112, 112, 0);
    for (size_t i = 0; i < sound.beat_count; i++) {
        add_burst(sound.beat_s[i], 0.02, 200, 1);
        add_burst(sound.beat_s[i] + 30.0 / 112, 0.02, 600, 1);
    }
    analyse();
    assert_rate(1, 14, 112);
}

TEST(a_louder_mother_is_passed_over) {
    make_heart(15, RATE_HZ, 145);
    for (int i = 0; i < 20; i++)
        add_burst(i * 0.75, 0.07, 110, 1.5);
    analyse();
    assert_rate(2, 14, 145);
}

/* An artery that drowns the heart in every band while it sounds. */
static void add_mother(double bpm) {
    for (int i = 0; i * 60 / bpm < time_of(sound.count); i++) {
        add_burst(i * 60 / bpm, 0.05, 150, 5);
        add_burst(i * 60 / bpm, 0.05, 500, 5);
    }
}

static void assert_mother(double from_s, double to_s, double bpm) {
    for (size_t row = row_at(from_s); row < row_at(to_s); row++)
        assert_near(ctg_trace_get(&trace, row).mhr_bpm, bpm, 0.04 * bpm);
}

static void assert_no_mother(void) {
    for (size_t row = 0; row < trace.count; row++)
        assert_true(trace.status[row] != CTG_STATUS_MATERNAL &&
                    isnan(ctg_trace_get(&trace, row).mhr_bpm));
}

static void assert_withheld(double from_s, double to_s, double bpm) {
    for (size_t row = row_at(from_s); row < row_at(to_s); row++) {
        require(trace.status[row] == CTG_STATUS_MATERNAL && isnan(trace.fhr_bpm[row]));
        assert_near(trace.raw_bpm[row], bpm, 0.03 * bpm);
    }
    for (size_t i = 0; i < beats.count; i++)
        assert_true(beats.items[i].time_s < from_s || beats.items[i].time_s > to_s);
}

TEST(the_fetus_is_found_beneath_the_mother) {
    make_heart(35, RATE_HZ, 143);
    add_mother(83);
    for (int live = 0; live < 2; live++) {
        analyse_as((ctg_analysis){.min_bpm = 30, .max_bpm = 240, .live = live}, sample_at(0.02));
        assert_rate(live ? 27 : 10, 33, 143);
        assert_mother(live ? 27 : 2, 33, 83);
    }
    assert_near(longest_wait_s, 0, 3);
}

TEST(the_mother_stays_known_when_the_fetus_is_lost) {
    start_with_noise(60, RATE_HZ, 0.05);
    plan_beats(143, 143, 0);
    sound.beat_count = 50; /* The last is at 20.8 s. */
    add_beats(1);
    add_mother(83);
    analyse();
    assert_rate(10, 19, 143);
    assert_withheld(23, 58, 83);
}

TEST(neither_of_two_slow_hearts_is_called_the_fetus) {
    make_heart(25, RATE_HZ, 96);
    add_mother(73);
    analyse();
    assert_withheld(2, 23, 73);
}

TEST(a_slow_heart_alone_is_the_fetus) {
    const double rates[] = {36, 52, 70, 100};
    for (size_t i = 0; i < CTG_COUNT(rates); i++) {
        start_with_noise(25, RATE_HZ, 0.05);
        plan_beats(rates[i], rates[i], 0.005);
        add_beats(1);
        for (size_t beat = 0; beat < sound.beat_count; beat++)
            add_burst(sound.beat_s[beat] + 0.26, 0.01, 600, 1);
        analyse();
        assert_rate(3, 22, rates[i]);
        assert_no_mother();
    }
}

TEST(a_deceleration_is_not_given_up_for_a_faint_twin) {
    start_with_noise(40, RATE_HZ, 0.05);
    plan_beats(150, 150, 0);
    for (size_t i = 0; i < sound.beat_count; i++)
        add_burst(sound.beat_s[i], 0.02, 300, 0.1);
    plan_beats(135, 75, 0);
    add_beats(1);
    analyse();
    for (size_t row = row_at(20); row < row_at(37); row++)
        assert_near(trace.fhr_bpm[row], 135 - 1.5 * (double)row / CTG_TRACE_HZ, 2);
    assert_no_mother();
}

TEST(an_adult_has_no_mother) {
    make_heart(15, RATE_HZ, 143);
    add_mother(83);
    analyse_as((ctg_analysis){.min_bpm = 30, .max_bpm = 240, .subject = CTG_ADULT}, 4096);
    for (size_t row = row_at(2); row < row_at(13); row++)
        assert_near(trace.fhr_bpm[row], 83, 3);
    assert_no_mother();
}

TEST(a_rate_above_the_range_is_lost_and_not_divided) {
    make_heart(10, RATE_HZ, 150);
    analyse_as((ctg_analysis){.min_bpm = 40, .max_bpm = 120}, 4096);
    assert_nothing(0, 10);
}

TEST(no_heart_gives_no_rate) {
    start_with_noise(60, RATE_HZ, 1);
    overwrite(0, 5, 0);
    overwrite(5, 10, 0.3);
    for (int i = 0; i < 30; i++)
        add_burst(10 + 20 * test_uniform(&sound.seed), 0.02, 200, 20);
    for (size_t i = sample_at(45); i < sound.count; i++)
        sound.samples[i] = fmod(49.7 * time_of(i), 1);
    analyse();
    assert_nothing(0, 60);
}

TEST(a_phones_bursts_give_no_rate) {
    start_with_noise(10, 8000, 0.01);
    for (size_t i = 0; i < sound.count; i++) {
        double pulses = time_of(i) * 26 / 0.12;
        sound.samples[i] += fmod(pulses, 104) < 12 && fmod(pulses, 1) < 0.125;
    }
    analyse();
    assert_nothing(0, 10);
}

TEST(no_rate_or_interval_spans_a_gap) {
    const double fillings[] = {NAN, 0};
    for (size_t f = 0; f < CTG_COUNT(fillings); f++) {
        make_heart(20, 8000, 140);
        overwrite(8, 11, fillings[f]);
        analyse();
        assert_rate(1, 7, 140);
        assert_nothing(8.25, 10.9);
        assert_rate(12, 19, 140);
        require(beats.count > 30);
        for (size_t i = 1; i < beats.count; i++)
            if (beats.items[i].time_s > 9 && beats.items[i - 1].time_s < 9)
                assert_true(isnan(beats.items[i].rr_ms));
    }
}

TEST(a_dropout_in_noise_is_not_bridged) {
    for (uint64_t seed = 1; seed <= 5; seed++) {
        make_heart(24, RATE_HZ, 140);
        sound.seed = seed;
        for (size_t i = sample_at(8); i < sample_at(17); i++)
            sound.samples[i] = 0.05 * test_normal(&sound.seed);
        analyse();
        assert_rate(1, 7, 140);
        assert_nothing(9, 16);
        assert_rate(18, 23, 140);
    }
}

TEST(beats_keep_their_own_times) {
    start_with_noise(20, RATE_HZ, 0.05);
    plan_beats(140, 140, 0.02);
    sound.beat_s[25] -= 0.12;
    add_beats(1);
    analyse();
    require(beats.count + 2 >= sound.beat_count && beats.count <= sound.beat_count);
    size_t first = lround((beats.items[0].time_s - 0.2) * 140 / 60);
    assert_true(isnan(beats.items[0].rr_ms));
    double error_ms = 0;
    for (size_t i = 1; i < beats.count; i++) {
        const double *true_s = &sound.beat_s[first + i];
        assert_near(beats.items[i].time_s, true_s[0], 0.015);
        error_ms += fabs(beats.items[i].rr_ms - 1000 * (true_s[0] - true_s[-1]));
    }
    assert_near(error_ms / (double)(beats.count - 1), 0, 3);
}

TEST(a_very_early_beat_is_marked) {
    start_with_noise(20, RATE_HZ, 0.05);
    plan_beats(120, 120, 0);
    sound.beat_s[25] -= 0.23;
    add_beats(1);
    analyse();
    size_t early = 0;
    while (early < beats.count && beats.items[early].time_s < sound.beat_s[25] - 0.05)
        early++;
    require(early + 1 < beats.count);
    assert_near(beats.items[early].rr_ms, 270, 10);
    assert_near(beats.items[early + 1].rr_ms, 730, 10);
}

TEST(a_dropped_beat_is_not_filled_in) {
    make_heart(15, RATE_HZ, 120);
    for (size_t i = sample_at(7.1); i < sample_at(7.4); i++)
        sound.samples[i] = 0.05 * test_normal(&sound.seed);
    analyse();
    size_t next = 0;
    while (next < beats.count && beats.items[next].time_s < 6.9)
        next++;
    require(next < beats.count);
    assert_near(beats.items[next].time_s, 7.7, 0.02);
    assert_true(isnan(beats.items[next].rr_ms));
}

TEST(noise_lowers_quality) {
    make_heart(10, RATE_HZ, 140);
    analyse();
    float clean = trace.quality[20];
    start_with_noise(10, RATE_HZ, 1);
    add_beats(1);
    analyse();
    assert_true(clean <= 1 && trace.quality[20] > 0 && trace.quality[20] < clean - 0.1);
}

TEST(paired_beats_get_no_confident_half_rate) {
    start_with_noise(15, RATE_HZ, 0.05);
    plan_beats(140, 140, 0);
    for (size_t i = 1; i < sound.beat_count; i += 2)
        sound.beat_s[i] -= 0.13;
    add_beats(1);
    analyse();
    for (size_t row = row_at(4); row < row_at(12); row++)
        assert_true(trace.quality[row] < 0.6 || fabs(trace.fhr_bpm[row] - 140) < 5);
}

TEST(live_results_come_within_two_and_a_half_seconds) {
    const double cases[][2] = {{1111, 140}, {4000, 40}, {5000, 220}, {44100, 140}};
    for (size_t i = 0; i < CTG_COUNT(cases); i++) {
        make_heart(15, cases[i][0], cases[i][1]);
        analyse_as((ctg_analysis){.min_bpm = 30, .max_bpm = 240, .live = true}, sample_at(0.02));
        assert_rate(9, 12, cases[i][1]);
        assert_true(beats.count > 3);
        assert_near(longest_wait_s, 0, 2.5);
    }
}

TEST(block_size_changes_no_bit) {
    make_heart(8, 11025, 140);
    overwrite(4, 4.1, NAN);
    analyse();
    ctg_trace first_trace = trace;
    ctg_beats first_beats = beats;
    trace = (ctg_trace){0};
    beats = (ctg_beats){0};
    analyse_as((ctg_analysis){.min_bpm = 30, .max_bpm = 240}, 13);
    assert_memory_equal(trace.fhr_bpm, first_trace.fhr_bpm, trace.count * sizeof(double));
    require(beats.count > 10 && beats.count == first_beats.count);
    for (size_t i = 0; i < beats.count; i++)
        assert_near(beats.items[i].time_s, first_beats.items[i].time_s, 0);
    ctg_trace_clear(&first_trace);
    ctg_beats_clear(&first_beats);
}

RUN_TESTS(cmocka_unit_test(reads_the_whole_range),
          cmocka_unit_test(reads_a_short_clip_at_any_sampling_rate),
          cmocka_unit_test(level_and_offset_do_not_matter),
          cmocka_unit_test(follows_a_fall_without_delay),
          cmocka_unit_test(alternating_beats_are_not_halved),
          cmocka_unit_test(even_bursts_are_not_doubled),
          cmocka_unit_test(a_louder_mother_is_passed_over),
          cmocka_unit_test(the_fetus_is_found_beneath_the_mother),
          cmocka_unit_test(the_mother_stays_known_when_the_fetus_is_lost),
          cmocka_unit_test(neither_of_two_slow_hearts_is_called_the_fetus),
          cmocka_unit_test(a_slow_heart_alone_is_the_fetus),
          cmocka_unit_test(a_deceleration_is_not_given_up_for_a_faint_twin),
          cmocka_unit_test(an_adult_has_no_mother),
          cmocka_unit_test(a_rate_above_the_range_is_lost_and_not_divided),
          cmocka_unit_test(no_heart_gives_no_rate), cmocka_unit_test(a_phones_bursts_give_no_rate),
          cmocka_unit_test(no_rate_or_interval_spans_a_gap),
          cmocka_unit_test(beats_keep_their_own_times),
          cmocka_unit_test(a_very_early_beat_is_marked),
          cmocka_unit_test(a_dropped_beat_is_not_filled_in), cmocka_unit_test(noise_lowers_quality),
          cmocka_unit_test(a_dropout_in_noise_is_not_bridged),
          cmocka_unit_test(paired_beats_get_no_confident_half_rate),
          cmocka_unit_test(live_results_come_within_two_and_a_half_seconds),
          cmocka_unit_test(block_size_changes_no_bit))
