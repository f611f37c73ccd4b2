#include "dsp/fast_math.h"

#include <float.h>

#include "core/testing.h"

TEST(both_agree_with_the_c_library_over_their_range) {
    uint64_t seed = 1;
    for (int i = 0; i < 10000; i++) {
        float exponent = (float)(175 * test_uniform(&seed) - 87), value = expf(exponent);
        assert_near(ctg_fast_exp(exponent) / exp((double)exponent), 1, 2e-5);
        assert_near(ctg_fast_log(value), log((double)value), 2e-5);
    }
    assert_near(ctg_fast_log(1), 0, 0);
    assert_near(ctg_fast_log(FLT_MIN), log((double)FLT_MIN), 2e-5);
    assert_near(ctg_fast_log(FLT_MAX), log((double)FLT_MAX), 2e-5);
}

RUN_TESTS(cmocka_unit_test(both_agree_with_the_c_library_over_their_range))
