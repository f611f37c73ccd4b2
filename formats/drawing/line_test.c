#include "core/testing.h"

#include "formats/drawing/axis.h"

enum { COUNT = 3000 };

typedef struct {
    const double *values;
    bool is_kept[COUNT], is_inked[COUNT];
    size_t last, kept;
} drawing;

static void note(void *context, size_t index, bool is_joined) {
    drawing *drawn = context;
    assert_false(isnan(drawn->values[index]));
    assert_true(drawn->kept == 0 ? !is_joined : index >= drawn->last);
    for (size_t i = drawn->last; is_joined && i <= index; i++) {
        assert_false(isnan(drawn->values[i]));
        drawn->is_inked[i] = true;
    }
    drawn->kept += !drawn->is_kept[index];
    drawn->is_kept[index] = true;
    drawn->last = index;
}

static void make_values(double *values, double lost_share, uint64_t *seed) {
    for (size_t i = 0; i < COUNT; i++)
        values[i] = test_uniform(seed) < lost_share ? NAN : test_normal(seed);
}

TEST(thinning_keeps_each_bins_extremes_and_bridges_no_gap) {
    uint64_t seed = 1;
    double values[COUNT];
    for (size_t rows = 1; rows <= 40; rows++) {
        make_values(values, 0.3 * (double)(rows % 4), &seed);
        const ctg_curve line = {.values = values, .count = COUNT, .start_s = 7.25, .rate_hz = 4};
        drawing drawn = {.values = values};
        ctg_thin_line(&line, -INFINITY, INFINITY, (double)rows / 4, note, &drawn);
        assert_true(drawn.kept <= 2 * (COUNT / rows + 1));
        for (size_t i = 0; i < COUNT; i++) {
            bool is_lowest = !isnan(values[i]), is_highest = is_lowest;
            for (size_t j = i - i % rows; j < i - i % rows + rows && j < COUNT; j++) {
                is_lowest &= !(values[j] < values[i]);
                is_highest &= !(values[j] > values[i]);
            }
            assert_true(drawn.is_kept[i] == (is_lowest || is_highest));
            assert_true(drawn.is_inked[i] || !drawn.is_kept[i]);
        }
    }
}

TEST(a_stretch_reaches_one_sample_beyond_each_end) {
    uint64_t seed = 2;
    double values[COUNT], times_s[COUNT];
    make_values(values, 0, &seed);
    for (size_t i = 0; i < COUNT; i++)
        times_s[i] = (double)(i * i);
    const ctg_curve line = {.values = values, .count = COUNT, .times_s = times_s};
    drawing drawn = {.values = values};
    ctg_thin_line(&line, 101, 399, 0, note, &drawn);
    for (size_t i = 0; i < COUNT; i++)
        assert_true(drawn.is_kept[i] == (i >= 10 && i <= 20));
}

TEST(an_axis_holds_its_values_at_any_scale) {
    uint64_t seed = 3;
    for (int trial = 0; trial < 2000; trial++) {
        double low = test_normal(&seed) * pow(10, 8 * test_normal(&seed));
        double high = low + (trial % 5 ? pow(10, 8 * test_normal(&seed)) : 0);
        ctg_axis axis = ctg_round_axis(NULL, low, high, 6);
        assert_true(axis.low <= low + 1e-6 * axis.step && axis.high >= high - 1e-6 * axis.step);
        assert_in_range(ctg_ticks_between(axis.low, axis.high, axis.step).count, 2, 9);
    }
}

TEST(times_are_spelt_as_on_a_clock) {
    char text[CTG_NUMBER_SIZE];
    ctg_format_clock(3599.75, text);
    assert_string_equal(text, "0:59:59");
    ctg_format_clock(90061, text);
    assert_string_equal(text, "25:01:01");
}

RUN_TESTS(cmocka_unit_test(thinning_keeps_each_bins_extremes_and_bridges_no_gap),
          cmocka_unit_test(a_stretch_reaches_one_sample_beyond_each_end),
          cmocka_unit_test(an_axis_holds_its_values_at_any_scale),
          cmocka_unit_test(times_are_spelt_as_on_a_clock))
