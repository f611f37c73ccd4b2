#include "analysis/morphology/event_candidates.h"

#include "core/array.h"
#include "core/testing.h"

enum { COUNT = 400 };

static void add_triangle(double *values, int middle, int half_width, double height) {
    for (int i = -half_width; i <= half_width; i++)
        values[middle + i] += height * (1 - fabs((double)i / half_width));
}

TEST(a_triangle_has_its_closed_form) {
    double values[COUNT] = {0};
    add_triangle(values, 100, 20, 30);
    ctg_deflections deflections = {0};
    require(ctg_find_deflections(values, COUNT, &(ctg_deflection_rule){0}, &deflections, NULL) &&
            deflections.count == 1);
    assert_int_equal(deflections.items[0].span.start, 81);
    assert_int_equal(deflections.items[0].span.end, 120);
    assert_near(deflections.items[0].peak, 100.5, 1e-9);
    assert_near(deflections.items[0].height, 30, 1e-9);
    assert_near(deflections.items[0].area, 20 * 30, 1e-9);
    free(deflections.items);
}

TEST(deflections_part_only_at_a_deep_valley) {
    const ctg_deflection_rule rule = {.valley_share = 0.4};
    for (int apart = 30; apart <= 36; apart += 6) { /* The valley is at 0.5, and then at 0.2. */
        double values[COUNT] = {0};
        add_triangle(values, 100, 20, 30);
        add_triangle(values, 100 + apart, 20, 30);
        ctg_deflections deflections = {0};
        require(ctg_find_deflections(values, COUNT, &rule, &deflections, NULL));
        assert_int_equal(deflections.count, apart == 30 ? 1 : 2);
        free(deflections.items);
    }
}

TEST(deflections_of_noise_are_ordered_and_hold_their_peaks) {
    const ctg_deflection_rule rule = {1, 0.8, 0.5, 2, 0.1, 10, 1};
    for (uint64_t seed = 1; seed <= 200; seed++) {
        uint64_t state = seed;
        double values[COUNT], level = 0;
        for (size_t i = 0; i < COUNT; i++) {
            level = 0.9 * level + 2 * test_normal(&state);
            values[i] = test_uniform(&state) < 0.02 ? NAN : level;
        }
        ctg_deflections deflections = {0};
        require(ctg_find_deflections(values, COUNT, &rule, &deflections, NULL) &&
                deflections.count > 0);
        for (size_t h = 0; h < deflections.count; h++) {
            ctg_span span = deflections.items[h].span;
            assert_true(h == 0 || deflections.items[h - 1].span.end <= span.start);
            assert_in_range((size_t)deflections.items[h].peak, span.start, span.end - 1);
            assert_int_equal(ctg_count_present(values, span), ctg_span_length(span));
            assert_int_equal(ctg_deflections_within(&deflections, span).start, h);
            assert_int_equal(ctg_deflections_within(&deflections, span).end, h + 1);
        }
        free(deflections.items);
    }
}

TEST(smoothing_halves_a_wave_of_its_period) {
    double values[COUNT];
    for (size_t i = 0; i < COUNT; i++)
        values[i] = cos(2 * M_PI * (double)i / 40);
    ctg_smooth(values, COUNT, 40);
    assert_near(values[200], 0.5, 0.01);
}

RUN_TESTS(cmocka_unit_test(a_triangle_has_its_closed_form),
          cmocka_unit_test(deflections_part_only_at_a_deep_valley),
          cmocka_unit_test(deflections_of_noise_are_ordered_and_hold_their_peaks),
          cmocka_unit_test(smoothing_halves_a_wave_of_its_period))
