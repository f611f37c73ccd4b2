#include "dsp/resampler.h"

#include "core/array.h"
#include "core/testing.h"

enum { MAX_SAMPLES = 50000 };

static double input[MAX_SAMPLES], output[MAX_SAMPLES], other[MAX_SAMPLES];

static void fill_with_sine(double hz, double rate_hz, size_t count) {
    for (size_t i = 0; i < count; i++)
        input[i] = sin(2 * M_PI * hz * (double)i / rate_hz);
}

/* Converts `count` samples of `input` in blocks, and returns how many came out. */
static size_t convert(double from_hz, double to_hz, size_t count, size_t block, double *result) {
    ctg_error error;
    ctg_resampler *resampler = ctg_resampler_new(from_hz, to_hz, &error);
    require(resampler);
    size_t made = 0;
    for (size_t at = 0; at < count + block; at += block) {
        ctg_samples in = {NULL, 0}, out;
        if (at < count)
            in = (ctg_samples){input + at, ctg_min_size(block, count - at)};
        require(ctg_resample(resampler, at < count ? &in : NULL, &out, &error));
        require(made + out.count <= MAX_SAMPLES);
        for (size_t i = 0; i < out.count; i++)
            result[made++] = out.values[i];
    }
    ctg_resampler_free(resampler);
    return made;
}

TEST(a_sine_keeps_its_size_and_time) {
    const double rates[][2] = {{44100, 4800}, {11025, 2400}, {1000, 2400}, {333, 400}, {500, 500}};
    for (size_t r = 0; r < CTG_COUNT(rates); r++) {
        double from_hz = rates[r][0], to_hz = rates[r][1];
        fill_with_sine(40, from_hz, (size_t)from_hz);
        size_t made = convert(from_hz, to_hz, (size_t)from_hz, 1000, output);
        assert_int_equal(made, to_hz);
        for (size_t i = made / 4; i < made * 3 / 4; i++)
            assert_near(output[i], sin(2 * M_PI * 40 * (double)i / to_hz), 0.01);
    }
}

TEST(a_tone_above_the_new_range_does_not_alias) {
    for (int hz = 1250; hz < 22050; hz += 457) {
        fill_with_sine(hz, 44100, 11025);
        size_t made = convert(44100, 2400, 11025, 4096, output);
        for (size_t i = made / 4; i < made * 3 / 4; i++)
            assert_near(output[i], 0, 1e-3);
    }
}

TEST(the_length_follows_the_ratio) {
    for (size_t count = 1000; count < 1020; count++)
        assert_int_equal(convert(44100, 4800, count, 300, output), lround(count * 4800 / 44100.0));
}

TEST(a_gap_stays_at_its_time_and_spoils_nothing_else) {
    for (size_t i = 0; i < 8000; i++)
        input[i] = (i >= 3000 && i < 4000) || i == 6001 ? NAN : 5;
    assert_int_equal(convert(8000, 2000, 8000, 512, output), 2000);
    for (size_t i = 200; i < 1800; i++) {
        if ((i >= 750 && i < 1000) || i == 1500)
            assert_true(isnan(output[i]));
        else
            assert_near(output[i], 5, 1e-3);
    }
}

TEST(block_size_changes_no_bit) {
    uint64_t seed = 1;
    for (size_t i = 0; i < 12000; i++)
        input[i] = i % 2500 < 90 || i >= 11990 ? NAN : test_normal(&seed);
    const double rates[][2] = {{44100, 4800}, {4000, 2400}, {1000, 2400}, {11025.5, 4800}};
    const size_t blocks[] = {1, 7, 1000};
    for (size_t r = 0; r < CTG_COUNT(rates); r++) {
        size_t made = convert(rates[r][0], rates[r][1], 12000, 12000, output);
        for (size_t b = 0; b < CTG_COUNT(blocks); b++) {
            assert_int_equal(convert(rates[r][0], rates[r][1], 12000, blocks[b], other), made);
            assert_memory_equal(output, other, made * sizeof *output);
        }
    }
}

TEST(no_samples_give_none) {
    assert_int_equal(convert(44100, 4800, 0, 1, output), 0);
}

RUN_TESTS(cmocka_unit_test(a_sine_keeps_its_size_and_time),
          cmocka_unit_test(a_tone_above_the_new_range_does_not_alias),
          cmocka_unit_test(a_gap_stays_at_its_time_and_spoils_nothing_else),
          cmocka_unit_test(block_size_changes_no_bit), cmocka_unit_test(no_samples_give_none),
          cmocka_unit_test(the_length_follows_the_ratio))
