/*
 * How often the intervals hold the truth, by simulation. With a number of trials as its argument,
 * this prints the table of ctg-agreement(7).
 */
#include <stdio.h>

#include "core/array.h"
#include "core/testing.h"
#include "ctg/agreement.h"

enum { TEST_TRIALS = 200, TEST_RESAMPLES = 99, MAX_RECORDS = 30 };
static const double RATE_SD = 10, ERROR_SD = 3, BIAS = 1, BURST_GAIN = 4, BURST_SHARE = 0.1;

/* Rate and error are first-order autoregressions, with memories in samples. */
typedef struct {
    const char *name;
    size_t samples;
    double rate_memory, error_memory;
    bool has_bursts;
    size_t records; /* If there are several, each has a rate and a bias of its own. */
} scene;

static const scene scenes[] = {
    {"independent, 100 pairs", 100, 0, 0, false, 1},
    {"10 min; rate 10 s, error 2 s", 2400, 40, 8, false, 1},
    {"10 min; rate 30 s, error 10 s", 2400, 120, 40, false, 1},
    {"1 h; rate 30 s, error 10 s", 14400, 120, 40, false, 1},
    {"1 h; rate 120 s, error 30 s", 14400, 480, 120, false, 1},
    {"1 h; rate 30 s, error 2 s in bursts", 14400, 120, 8, true, 1},
    {"8 records of 2 to 10 min", 2400, 40, 8, false, 8},
    {"30 records of 2 to 10 min", 2400, 40, 8, false, 30},
};

static double wander(double value, double memory, uint64_t *seed) {
    double kept = memory > 0 ? exp(-1 / memory) : 0;
    return kept * value + sqrt(1 - kept * kept) * test_normal(seed);
}

static void simulate(const scene *s, ctg_pairs *pairs, uint64_t *seed) {
    static const double BURST_SAMPLES = 80;
    bool has_own = s->records > 1, in_burst = s->has_bursts && test_uniform(seed) < BURST_SHARE;
    double own_rate = has_own ? test_normal(seed) : 0, own_error = has_own ? test_normal(seed) : 0;
    double rate = test_normal(seed), error = test_normal(seed);
    pairs->count =
        has_own ? (size_t)((double)s->samples * (0.2 + 0.8 * test_uniform(seed))) : s->samples;
    for (size_t i = 0; i < pairs->count; i++) {
        rate = wander(rate, s->rate_memory, seed);
        error = wander(error, s->error_memory, seed);
        if (s->has_bursts && test_uniform(seed) < 1 / BURST_SAMPLES)
            in_burst = test_uniform(seed) < BURST_SHARE;
        pairs->reference[i] = 140 + RATE_SD * (rate + own_rate);
        pairs->test[i] = pairs->reference[i] + BIAS +
                         ERROR_SD * (error * (in_burst ? BURST_GAIN : 1) + own_error / 2);
    }
}

static ctg_agreement run_trial(const scene *s, const ctg_agreement_options *options,
                               ctg_pairs *pairs, uint64_t *seed) {
    ctg_agreement_options each = *options;
    each.resamples = s->records > 1 ? 0 : options->resamples;
    ctg_agreement result = {0};
    ctg_pair_tally tallies[MAX_RECORDS];
    for (size_t r = 0; r < s->records; r++) {
        simulate(s, pairs, seed);
        require(ctg_agree(pairs, &each, &result, NULL));
        tallies[r] = result.tally;
    }
    if (s->records > 1)
        require(ctg_agree_pooled(tallies, s->records, options, &result, NULL));
    return result;
}

/* In percent: `given` of the trials, and the rest of those that gave an interval. */
typedef struct {
    double given, lin, ccc, bias, limit;
} coverage;

static bool holds(ctg_confidence interval, double truth) {
    return interval.low <= truth && truth <= interval.high;
}

static coverage measure(const scene *s, int trials, int resamples) {
    double rate_variance = RATE_SD * RATE_SD * (s->records > 1 ? 2 : 1);
    double error_variance =
        ERROR_SD * ERROR_SD *
        (1 + (s->records > 1) / 4.0 + s->has_bursts * BURST_SHARE * (BURST_GAIN * BURST_GAIN - 1));
    double ccc = 2 * rate_variance / (2 * rate_variance + error_variance + BIAS * BIAS);
    ctg_pairs pairs = {calloc(s->samples, sizeof(double)), calloc(s->samples, sizeof(double)),
                       .rate_hz = 4};
    require(pairs.reference && pairs.test);
    ctg_agreement_options options = ctg_agreement_defaults();
    options.resamples = resamples;
    coverage count = {0};
    uint64_t seed = 2024;
    for (options.seed = 0; options.seed < trials; options.seed++) {
        ctg_agreement result = run_trial(s, &options, &pairs, &seed);
        if (isnan(result.ccc_boot.low))
            continue;
        count.given++;
        count.lin += holds(result.ccc_lin, ccc);
        count.ccc += holds(result.ccc_boot, ccc);
        count.bias += holds(result.bias_boot, BIAS);
        count.limit += holds(result.loa_high_boot, BIAS + 1.96 * sqrt(error_variance));
    }
    ctg_pairs_clear(&pairs);
    double each = 100 / count.given;
    return (coverage){100 * count.given / trials, each * count.lin, each * count.ccc,
                      each * count.bias, each * count.limit};
}

/* 200 trials give a standard error of 1.5%. */
static void check_bootstrap(coverage found) {
    assert_near(found.given, 100, 2);
    assert_near(found.ccc, 95, 4.5);
    assert_near(found.bias, 95, 4.5);
    assert_near(found.limit, 95, 4.5);
}

TEST(both_intervals_hold_on_independent_pairs) {
    coverage found = measure(&scenes[0], TEST_TRIALS, TEST_RESAMPLES);
    check_bootstrap(found);
    assert_near(found.lin, 95, 4.5);
}

TEST(only_the_bootstrap_holds_on_a_trace) {
    coverage found = measure(&scenes[1], TEST_TRIALS, TEST_RESAMPLES);
    check_bootstrap(found);
    assert_true(found.lin < 50);
}

TEST(resampling_records_holds_on_a_study) {
    check_bootstrap(measure(&(scene){"", 100, 40, 8, false, 12}, TEST_TRIALS, TEST_RESAMPLES));
}

static void print_table(int trials) {
    printf("| data | has an interval | Lin's `ccc` | `ccc` | `bias` | `loa_high` |\n"
           "|---|---|---|---|---|---|\n");
    for (const scene *s = scenes; s < scenes + CTG_COUNT(scenes); s++) {
        coverage found = measure(s, trials, ctg_agreement_defaults().resamples);
        printf("| %s | %.1f | ", s->name, found.given);
        if (s->records == 1)
            printf("%.1f ", found.lin);
        printf("| %.1f | %.1f | %.1f |\n", found.ccc, found.bias, found.limit);
    }
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(both_intervals_hold_on_independent_pairs),
                                       cmocka_unit_test(only_the_bootstrap_holds_on_a_trace),
                                       cmocka_unit_test(resampling_records_holds_on_a_study)};
    if (argc == 1)
        return cmocka_run_group_tests(tests, NULL, NULL);
    print_table((int)strtol(argv[1], NULL, 10));
    return 0;
}
