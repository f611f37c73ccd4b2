#include "dsp/stats.h"

#include "core/array.h"
#include "core/testing.h"

TEST(missing_values_are_left_out_in_place) {
    double values[] = {NAN, 3, NAN, 1, 8, NAN};
    assert_int_equal(ctg_copy_present(values, 6, values), 3);
    assert_memory_equal(values, ((double[]){3, 1, 8}), 3 * sizeof(double));
    assert_near(ctg_mean(values, 3), 4, 0);
    assert_near(ctg_median(values, 3), 3, 0);
}

TEST(an_empty_array_has_no_statistics) {
    assert_true(isnan(ctg_mean(NULL, 0)));
    assert_true(isnan(ctg_median(NULL, 0)));
    assert_true(isnan(ctg_quantile(NULL, 0, 1)));
}

TEST(quantiles_of_shuffled_ranks_are_linear) {
    uint64_t seed = 1;
    double values[60] = {0};
    for (int count = 1; count <= 60; count++) {
        for (int percent = 0; percent <= 100; percent += 5) {
            for (int i = 0; i < count; i++) {
                int other = (int)(test_uniform(&seed) * (i + 1));
                values[i] = values[other];
                values[other] = i;
            }
            double share = percent / 100.0;
            assert_near(ctg_quantile(values, count, share), share * (count - 1), 1e-12);
        }
    }
}

TEST(quantiles_cope_with_ties) {
    assert_near(ctg_quantile((double[]){5, 1, 5, 1, 9, 5}, 6, 0.3), 3, 1e-12);
    assert_near(ctg_median((double[]){2, 2, 2, 2}, 4), 2, 0);
    uint64_t seed = 2;
    double values[101], sorted[101];
    for (int last = 1; last <= 100; last++)
        for (int rank = 0; rank <= last; rank++) {
            for (int i = 0; i <= last; i++)
                sorted[i] = values[i] = floor(test_uniform(&seed) * (1 + rank % 7));
            qsort(sorted, last + 1, sizeof *sorted, ctg_compare_doubles);
            assert_near(ctg_quantile(values, last + 1, (double)rank / last), sorted[rank], 1e-12);
        }
    assert_near(ctg_median((double[]){INFINITY, -INFINITY, 4, -INFINITY, INFINITY}, 5), 4, 0);
}

TEST(peak_offset_is_the_vertex_of_a_parabola) {
    for (int tenths = -5; tenths <= 5; tenths++) {
        double at = tenths / 10.0;
        assert_near(ctg_peak_offset(-pow(-1 - at, 2), -pow(at, 2), -pow(1 - at, 2)), at, 1e-12);
    }
    assert_near(ctg_peak_offset(0, 2, 3), 0.5, 0);
    assert_near(ctg_peak_offset(1, 1, 1), 0, 0);
    assert_near(ctg_peak_offset(2, 0, 1), 0, 0);
}

RUN_TESTS(cmocka_unit_test(missing_values_are_left_out_in_place),
          cmocka_unit_test(an_empty_array_has_no_statistics),
          cmocka_unit_test(quantiles_of_shuffled_ranks_are_linear),
          cmocka_unit_test(quantiles_cope_with_ties),
          cmocka_unit_test(peak_offset_is_the_vertex_of_a_parabola))
