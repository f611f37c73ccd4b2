#include "analysis/movement/envelope.h"

#include "core/testing.h"

enum { RATE_HZ = 500, COUNT = 10 * RATE_HZ, LEADS = 10, SETTLED = 20 };

static const ctg_level_filter_options BAND = {.rate_hz = RATE_HZ, .low_hz = 4, .high_hz = 1000};

static ctg_level_buffer levels_of_signal(const ctg_level_filter_options *options,
                                         double (*values)[COUNT], size_t leads) {
    ctg_level_buffer buffer = {.leads = leads};
    ctg_samples block[LEADS];
    for (size_t c = 0; c < leads; c++)
        block[c] = (ctg_samples){values[c], COUNT};
    ctg_level_filter *envelope = ctg_level_filter_new(options, &buffer, NULL);
    require(envelope && ctg_level_filter_push(envelope, block, NULL));
    assert_int_equal(ctg_level_filter_steps(envelope), 10 * CTG_STEPS_A_SECOND);
    free(envelope);
    return buffer;
}

static double sine(double hz, size_t i) {
    return M_SQRT2 * sin(2 * M_PI * hz * (double)i / RATE_HZ);
}

TEST(a_level_is_the_root_mean_square_whatever_the_offset) {
    static double values[LEADS][COUNT];
    for (size_t c = 0; c < LEADS; c++)
        for (size_t i = 0; i < COUNT; i++)
            values[c][i] = 1e9 + (double)(c + 1) * sine(64, i);
    ctg_level_buffer buffer = levels_of_signal(&BAND, values, LEADS);
    for (size_t c = 0; c < LEADS; c++)
        assert_near(ctg_levels_row(&buffer, SETTLED)[c] / (double)(c + 1), 1, 0.01);
    free(buffer.cells);
}

TEST(a_contrast_is_the_level_of_a_difference) {
    static double values[3][COUNT];
    const double sizes[] = {1, 3, -2};
    for (size_t c = 0; c < 3; c++)
        for (size_t i = 0; i < COUNT; i++)
            values[c][i] = sizes[c] * sine(64, i);
    ctg_level_filter_options options = BAND;
    options.has_difference = true;
    options.reference = 1;
    ctg_level_buffer buffer = levels_of_signal(&options, values, 3);
    const float *contrasts = ctg_levels_cells(&buffer, SETTLED, CTG_LEVEL_DIFFERENCE);
    assert_near(contrasts[0], 2, 0.02);
    assert_true(isnan(contrasts[1]));
    assert_near(contrasts[2], 5, 0.05);
    free(buffer.cells);
}

TEST(the_quieter_half_passes_over_beats_and_the_notch_over_hum) {
    static double values[1][COUNT];
    for (size_t i = 0; i < COUNT; i++)
        values[0][i] = sine(160, i) * (i % 200 < 30 ? 8 : 1) + 20 * sine(50, i) + 20 * sine(60, i);
    ctg_level_filter_options options = BAND;
    options.between_beats = options.without_hum = true;
    ctg_level_buffer buffer = levels_of_signal(&options, values, 1);
    for (int64_t step = SETTLED; step < 2 * SETTLED; step++)
        assert_near(ctg_levels_row(&buffer, step)[0], 1, 0.08);
    free(buffer.cells);
}

TEST(a_gap_or_an_absurd_sample_is_unknown_and_then_forgotten) {
    static double values[2][COUNT];
    for (size_t i = 0; i < COUNT; i++) {
        values[0][i] = i / RATE_HZ == 2 ? NAN : sine(64, i);
        values[1][i] = i == 2 * RATE_HZ ? 1e300 : sine(64, i);
    }
    ctg_level_buffer buffer = levels_of_signal(&BAND, values, 2);
    for (size_t c = 0; c < 2; c++) {
        assert_true(isnan(ctg_levels_row(&buffer, 2 * CTG_STEPS_A_SECOND)[c]));
        assert_near(ctg_levels_row(&buffer, SETTLED)[c], 1, 0.01);
    }
    free(buffer.cells);
}

RUN_TESTS(cmocka_unit_test(a_level_is_the_root_mean_square_whatever_the_offset),
          cmocka_unit_test(a_contrast_is_the_level_of_a_difference),
          cmocka_unit_test(the_quieter_half_passes_over_beats_and_the_notch_over_hum),
          cmocka_unit_test(a_gap_or_an_absurd_sample_is_unknown_and_then_forgotten))
