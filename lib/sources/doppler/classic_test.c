/* Both classic methods, from audio to rows. */
#include "core/array.h"
#include "core/testing.h"
#include "sources/doppler/acf.h"
#include "sources/doppler/pitch.h"

enum { RATE_HZ = 4000, SECONDS = 16, COUNT = RATE_HZ * SECONDS };
static const ctg_method *const METHODS[] = {&ctg_doppler_acf, &ctg_doppler_pitch};
static double audio[COUNT];

/* Bursts of a 250 Hz tone, at a rate that passes `bpm` half way and climbs by `slope` a second. */
static void make_bursts(double bpm, double slope) {
    for (int i = 0; i < COUNT; i++) {
        double t = (double)i / RATE_HZ - SECONDS / 2.0;
        double beats = (bpm * t + slope * t * t / 2) / 60;
        audio[i] = pow(sin(M_PI * beats), 8) * sin(2 * M_PI * 250 * t);
    }
}

static ctg_record analyse(const ctg_method *method, size_t block_size) {
    ctg_record record = {0};
    ctg_channel channel = {.rate_hz = RATE_HZ, .samples = COUNT};
    ctg_method_setup setup = {
        .channels = &channel,
        .channel_count = 1,
        .analysis = {.min_bpm = 30, .max_bpm = 240, .acf_epsilon = NAN},
        .trace = &record.trace,
        .warnings = &record.warnings,
    };
    void *state = method->open(&setup, NULL);
    require(state);
    for (size_t i = 0; i < COUNT; i += block_size) {
        ctg_samples block = {audio + i, ctg_min_size(block_size, COUNT - i)};
        require(method->push(state, &block, NULL));
    }
    require(method->finish(state, NULL));
    method->close(state);
    require(record.trace.count >= 4 * (SECONDS - 2));
    return record;
}

static void assert_reads(const ctg_method *method, double bpm, double tolerance_bpm) {
    make_bursts(bpm, 0);
    ctg_record record = analyse(method, COUNT);
    for (size_t row = 12; row < record.trace.count; row++)
        assert_near(record.trace.fhr_bpm[row], bpm, tolerance_bpm);
    assert_int_equal(record.warnings.count, 0);
    ctg_record_clear(&record);
}

TEST(steady_rates_are_read_over_the_whole_range) {
    static const double rates_bpm[] = {40, 67, 120, 143.5, 201, 240};
    for (size_t i = 0; i < CTG_COUNT(rates_bpm); i++) {
        /* A window that holds part of a beat skews the peaks, the more so the fewer beats. */
        assert_reads(&ctg_doppler_acf, rates_bpm[i], rates_bpm[i] < 100 ? 3 : 1);
        assert_reads(&ctg_doppler_pitch, rates_bpm[i], 0.2);
    }
    assert_reads(&ctg_doppler_acf, 30, 3);
    assert_reads(&ctg_doppler_acf, 33, 3);
}

TEST(delays_are_taken_out) {
    const double slope = 2;
    make_bursts(140, slope);
    for (size_t m = 0; m < CTG_COUNT(METHODS); m++) {
        ctg_record record = analyse(METHODS[m], COUNT);
        double lag_s = 0;
        for (int row = 12; row < 52; row++)
            lag_s += (140 + slope * (row / 4.0 - 8) - record.trace.fhr_bpm[row]) / slope / 40;
        assert_near(lag_s, 0, 0.1);
        ctg_record_clear(&record);
    }
}

TEST(gaps_are_lost_whatever_the_block_size) {
    make_bursts(140, 1);
    for (int i = 7 * RATE_HZ; i < 8 * RATE_HZ; i++)
        audio[i] = NAN;
    for (size_t m = 0; m < CTG_COUNT(METHODS); m++) {
        ctg_record whole = analyse(METHODS[m], COUNT), split = analyse(METHODS[m], 37);
        assert_int_equal(whole.trace.count, split.trace.count);
        assert_memory_equal(whole.trace.fhr_bpm, split.trace.fhr_bpm,
                            whole.trace.count * sizeof(double));
        for (int row = 7 * 4; row <= 8 * 4; row++)
            assert_int_equal(whole.trace.status[row], CTG_STATUS_LOST);
        assert_near(whole.trace.fhr_bpm[12 * 4], 144, 1);
        ctg_record_clear(&whole);
        ctg_record_clear(&split);
    }
}

static void assert_no_rate(const ctg_method *method) {
    ctg_record record = analyse(method, COUNT);
    for (size_t row = 0; row < record.trace.count; row++)
        assert_int_equal(record.trace.status[row], CTG_STATUS_LOST);
    ctg_record_clear(&record);
}

TEST(silence_has_no_rate) {
    memset(audio, 0, sizeof audio);
    assert_no_rate(&ctg_doppler_acf);
    assert_no_rate(&ctg_doppler_pitch);
}

TEST(digital_silence_after_a_heart_has_no_rate) {
    make_bursts(140, 0);
    memset(audio + COUNT / 2, 0, sizeof audio / 2);
    for (size_t m = 0; m < CTG_COUNT(METHODS); m++) {
        ctg_record record = analyse(METHODS[m], COUNT);
        for (size_t row = 4 * SECONDS / 2 + 3; row < record.trace.count; row++)
            assert_int_equal(record.trace.status[row], CTG_STATUS_LOST);
        ctg_record_clear(&record);
    }
}

TEST(noise_has_no_rate_or_a_warning) {
    uint64_t seed = 1;
    for (int i = 0; i < COUNT; i++)
        audio[i] = test_normal(&seed);
    assert_no_rate(&ctg_doppler_acf);
    ctg_record record = analyse(&ctg_doppler_pitch, COUNT);
    assert_int_equal(record.warnings.count, 1);
    ctg_record_clear(&record);
}

RUN_TESTS(cmocka_unit_test(steady_rates_are_read_over_the_whole_range),
          cmocka_unit_test(delays_are_taken_out),
          cmocka_unit_test(gaps_are_lost_whatever_the_block_size),
          cmocka_unit_test(silence_has_no_rate),
          cmocka_unit_test(digital_silence_after_a_heart_has_no_rate),
          cmocka_unit_test(noise_has_no_rate_or_a_warning))
