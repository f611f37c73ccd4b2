#include "analysis/hrv/fixtures.h"

enum { COUNT = 400 };

/* Whether two templates match, by the definition. One that holds NaN matches nothing. */
static bool match(const double *ms, int i, int j, int length, double within_ms) {
    for (int k = 0; k < length; k++)
        if (i + k >= COUNT || j + k >= COUNT || !(fabs(ms[i + k] - ms[j + k]) <= within_ms))
            return false;
    return true;
}

static double pincus_phi(const double *ms, int length, double within_ms) {
    double templates = 0, logs = 0;
    for (int i = 0; i < COUNT; i++) {
        int matches = 0;
        for (int j = 0; j < COUNT; j++)
            matches += match(ms, i, j, length, within_ms);
        templates += matches > 0;
        logs += matches > 0 ? log(matches) : 0;
    }
    return logs / templates - log(templates);
}

static double direct_sample_entropy(const double *ms, int length, double within_ms) {
    double shorter = 0, longer = 0;
    for (int i = 0; i < COUNT; i++) {
        for (int j = 0; j < i; j++) {
            shorter += match(ms, i, j, length + 1, INFINITY) && match(ms, i, j, length, within_ms);
            longer += match(ms, i, j, length + 1, within_ms);
        }
    }
    return -log(longer / shorter);
}

TEST(equals_the_definition_with_ties_and_gaps) {
    uint64_t seed = 1;
    for (int trial = 0; trial < 6; trial++) {
        ctg_record record = {0};
        double ms[COUNT], level = 0;
        for (int i = 0; i < COUNT; i++) {
            level = 0.8 * level + 5 * test_normal(&seed);
            add_beat(&record, 430 + (trial % 2 ? round(level) : level));
            if (trial >= 2 && test_uniform(&seed) < 0.04)
                lose_last_interval(&record);
            ms[i] = record.beats.items[i + 1].rr_ms;
        }
        ctg_hrv_options options = only(CTG_HRV_ENTROPY);
        int length = options.entropy_length = 1 + trial % 3;
        ctg_hrv_result result = measure(&record, options);
        double within_ms = 0.2 * result.sdnn_ms;
        assert_near(result.sample_entropy, direct_sample_entropy(ms, length, within_ms), 1e-12);
        assert_near(result.approximate_entropy,
                    pincus_phi(ms, length, within_ms) - pincus_phi(ms, length + 1, within_ms),
                    1e-12);
    }
}

TEST(long_noise_is_measured_in_segments) {
    uint64_t seed = 2;
    ctg_record record = {0};
    for (int i = 0; i < 20001; i++)
        add_beat(&record, 430 + 5 * test_normal(&seed));
    ctg_hrv_result result = measure(&record, only(CTG_HRV_ENTROPY));
    assert_near(result.entropy_segments, 3, 0);
    /* Two independent normal values lie within 0.2 deviations with probability erf(0.1). */
    assert_near(result.sample_entropy, -log(erf(0.1)), 0.02);
}

RUN_TESTS(cmocka_unit_test(equals_the_definition_with_ties_and_gaps),
          cmocka_unit_test(long_noise_is_measured_in_segments))
