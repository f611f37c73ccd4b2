#include "compare/clock.h"
#include "core/array.h"
#include "core/testing.h"

enum { WAVES = 24 };

/* A rate that can be read at any time: waves from 0.003 to 0.3 Hz, the slow ones larger. */
typedef struct {
    double hz[WAVES], phase[WAVES];
} heart;

static heart heart_of(uint64_t *seed) {
    heart h;
    for (size_t w = 0; w < WAVES; w++) {
        h.hz[w] = 0.003 * pow(100, ((double)w + test_uniform(seed)) / WAVES);
        h.phase[w] = 2 * M_PI * test_uniform(seed);
    }
    return h;
}

static double rate_at(const heart *h, double time_s) {
    double bpm = 140;
    for (size_t w = 0; w < WAVES; w++)
        bpm += 0.2 / sqrt(h->hz[w]) * sin(2 * M_PI * h->hz[w] * time_s + h->phase[w]);
    return bpm;
}

/* With noise of 2 bpm, and 30% lost in gaps of about `gap_rows`. */
static ctg_series observe(const heart *h, ctg_test_clock clock, size_t rows, double gap_rows,
                          uint64_t *seed) {
    double *values = calloc(rows, sizeof *values);
    require(values);
    bool is_lost = false;
    for (size_t i = 0; i < rows; i++) {
        if (test_uniform(seed) < 1 / gap_rows)
            is_lost = test_uniform(seed) < 0.3;
        values[i] =
            is_lost ? NAN
                    : rate_at(h, ctg_reference_time(clock, (double)i / 4)) + 2 * test_normal(seed);
    }
    return (ctg_series){values, rows, 0, 4};
}

static ctg_alignment align(ctg_series reference, ctg_series test, ctg_test_clock guess) {
    ctg_agreement_options options = ctg_agreement_defaults();
    ctg_alignment found;
    require(ctg_align_series(&reference, &test, guess, &options, &found, NULL));
    free((double *)reference.values);
    free((double *)test.values);
    return found;
}

static ctg_alignment align_views(ctg_test_clock clock, ctg_test_clock guess, size_t rows,
                                 double gap_rows, uint64_t seed) {
    heart h = heart_of(&seed);
    ctg_series reference = observe(&h, (ctg_test_clock){0}, rows, gap_rows, &seed);
    return align(reference, observe(&h, clock, rows, gap_rows, &seed), guess);
}

/* Every other trial loses single samples, and the rest lose stretches. */
static double offset_error_s(size_t rows, int trial, uint64_t *seed) {
    ctg_test_clock clock = {400 * (test_uniform(seed) - 0.5), 0};
    ctg_alignment found = align_views(clock, (ctg_test_clock){0}, rows, trial % 2 ? 80 : 1, *seed);
    assert_null(found.doubt);
    return found.clock.offset_s - clock.offset_s;
}

TEST(an_offset_is_found_with_both_sides_lossy) {
    uint64_t seed = 1;
    double squares = 0;
    for (int trial = 0; trial < 40; trial++)
        squares += pow(offset_error_s(4800, trial, &seed), 2);
    assert_near(sqrt(squares / 40), 0, 0.12);
    for (int trial = 0; trial < 30; trial++)
        assert_near(offset_error_s(14400, trial, &seed), 0, 0.25);
}

TEST(drift_is_found_from_any_guess) {
    const ctg_test_clock clocks[] = {{12.3, 150}, {-80, -2000}, {900.1, 400}};
    const ctg_test_clock guesses[] = {{0, 0}, {0, 0}, {800.37, 300}};
    for (size_t i = 0; i < CTG_COUNT(clocks); i++) {
        ctg_alignment found = align_views(clocks[i], guesses[i], 28800, 80, i);
        assert_near(found.clock.offset_s, clocks[i].offset_s, 0.25);
        assert_near(ctg_test_time(found.clock, 7200), ctg_test_time(clocks[i], 7200), 0.25);
        assert_null(found.doubt);
    }
}

TEST(unrelated_hearts_are_in_doubt) {
    uint64_t seed = 3;
    for (int trial = 0; trial < 40; trial++) {
        heart one = heart_of(&seed), other = heart_of(&seed);
        size_t rows = 240 << trial % 4;
        ctg_series reference = observe(&one, (ctg_test_clock){0}, rows, 80, &seed);
        ctg_series test = observe(&other, (ctg_test_clock){0}, rows, 80, &seed);
        assert_non_null(align(reference, test, (ctg_test_clock){0}).doubt);
    }
}

static ctg_series wave(double amplitude) {
    enum { ROWS = 4800, PERIOD_ROWS = 160 };
    double *values = calloc(ROWS, sizeof *values);
    require(values);
    for (size_t i = 0; i < ROWS; i++)
        values[i] = 140.1 + amplitude * sin(2 * M_PI * (double)i / PERIOD_ROWS);
    return (ctg_series){values, ROWS, 0, 4};
}

TEST(a_periodic_or_flat_trace_is_in_doubt) {
    assert_non_null(align(wave(10), wave(10), (ctg_test_clock){0}).doubt);
    ctg_alignment found = align(wave(10), wave(0), (ctg_test_clock){1.1, 0});
    assert_true(found.doubt && found.clock.offset_s == 1.1 && isnan(found.correlation));
}

TEST(beats_are_aligned_through_jitter_misses_and_drift) {
    uint64_t seed = 4;
    const ctg_test_clock clocks[] = {{0.137, 0}, {-45.6, 0}, {20.2, 300}, {3, -60}};
    for (size_t c = 0; c < CTG_COUNT(clocks); c++) {
        heart h = heart_of(&seed);
        ctg_beats reference = {0}, test = {0};
        double time_s = 50, last_s = NAN;
        for (int beat = 0; beat < 2000; beat++) {
            double rr_s = 60 / rate_at(&h, time_s) + 0.003 * test_normal(&seed);
            time_s += rr_s;
            require(ctg_beats_append(&reference, (ctg_beat){time_s, 1000 * rr_s, 1, 0}, NULL));
            double seen_s = ctg_test_time(clocks[c], time_s) + 0.004 * test_normal(&seed);
            if (test_uniform(&seed) < 0.1)
                seen_s = NAN;
            else
                require(ctg_beats_append(&test, (ctg_beat){seen_s, 1000 * (seen_s - last_s), 1, 0},
                                         NULL));
            last_s = seen_s;
        }
        ctg_agreement_options options = ctg_agreement_defaults();
        ctg_alignment found;
        require(ctg_align_beats(&reference, &test, (ctg_test_clock){0}, &options, &found, NULL));
        assert_near(found.clock.offset_s, clocks[c].offset_s, 0.002);
        assert_near(found.clock.drift_ppm, clocks[c].drift_ppm, 3);
        assert_null(found.doubt);
        ctg_beats_clear(&reference);
        ctg_beats_clear(&test);
    }
}

RUN_TESTS(cmocka_unit_test(an_offset_is_found_with_both_sides_lossy),
          cmocka_unit_test(drift_is_found_from_any_guess),
          cmocka_unit_test(unrelated_hearts_are_in_doubt),
          cmocka_unit_test(a_periodic_or_flat_trace_is_in_doubt),
          cmocka_unit_test(beats_are_aligned_through_jitter_misses_and_drift))
