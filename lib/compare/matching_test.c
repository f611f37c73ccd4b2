#include "core/array.h"
#include "core/testing.h"
#include "ctg/agreement.h"

enum { MOST = 12 };

/* The largest matching, by trying every one. `taken` has a bit for each test item. */
static size_t most_matches(bool fits[MOST][MOST]) {
    static unsigned char best[1 << MOST];
    memset(best, 0, sizeof best);
    for (size_t r = 0; r < MOST; r++)
        for (size_t taken = CTG_COUNT(best); taken-- > 0;)
            for (size_t t = 0; t < MOST; t++)
                if (taken >> t & 1 && fits[r][t] && best[taken ^ 1U << t] + 1 > best[taken])
                    best[taken] = best[taken ^ 1U << t] + 1;
    return best[CTG_COUNT(best) - 1];
}

static ctg_match_tally match(ctg_beat *reference, size_t count, ctg_beat *test, size_t test_count) {
    ctg_agreement_options options = ctg_agreement_defaults();
    return ctg_match_beats(&(ctg_beats){reference, count, count},
                           &(ctg_beats){test, test_count, test_count}, (ctg_test_clock){0}, 0,
                           INFINITY, &options);
}

TEST(as_many_beats_match_as_can) {
    uint64_t seed = 1;
    for (int trial = 0; trial < 60; trial++) {
        ctg_beat sides[2][MOST] = {0};
        for (size_t s = 0; s < 2; s++)
            for (size_t i = 0; i < MOST; i++)
                sides[s][i].time_s = (i ? sides[s][i - 1].time_s : 0) + 0.2 * test_uniform(&seed);
        bool fits[MOST][MOST];
        for (size_t r = 0; r < MOST; r++)
            for (size_t t = 0; t < MOST; t++)
                fits[r][t] = fabs(sides[0][r].time_s - sides[1][t].time_s) <= 0.05;
        assert_int_equal(match(sides[0], MOST, sides[1], MOST).matched, most_matches(fits));
    }
}

TEST(beat_errors_take_the_nearest_and_span_no_gap) {
    ctg_beat reference[] = {{1, NAN, 1, 0}, {2, 1000, 1, 0}, {3, 1000, 1, 0}, {4, 1000, 1, 0}};
    ctg_beat test[] = {
        {1.05, NAN, 1, 0}, {2.02, 970, 1, 0}, {3, NAN, 1, 0}, {3.96, 960, 1, 0}, {4.01, 50, 1, 0}};
    ctg_match_tally tally = match(reference, 4, test, 5);
    assert_int_equal(tally.matched, 4);
    assert_near(tally.timing.sum_s, 0.05 + 0.02 + 0.01, 1e-12);
    assert_int_equal(tally.length.count, 1);
    assert_near(tally.length.sum_s, -0.03, 1e-12);
}

TEST(as_many_events_match_as_can) {
    uint64_t seed = 2;
    ctg_agreement_options options = ctg_agreement_defaults();
    for (int trial = 0; trial < 60; trial++) {
        options.overlap_s = trial % 2 * 5;
        ctg_events sides[2] = {0};
        for (size_t i = 0; i < 2 * MOST; i++) {
            double start_s = 300 * test_uniform(&seed);
            require(ctg_events_add(&sides[i % 2], "dip", NULL, start_s,
                                   start_s + 60 * test_uniform(&seed), NULL));
        }
        require(ctg_events_add(&sides[1], "other", NULL, 0, 400, NULL));
        bool fits[MOST][MOST];
        for (size_t r = 0; r < MOST; r++) {
            for (size_t t = 0; t < MOST; t++) {
                const ctg_event *a = &sides[0].items[r], *b = &sides[1].items[t];
                fits[r][t] = fmin(a->end_s, b->end_s - 7) - fmax(a->start_s, b->start_s - 7) >
                             options.overlap_s;
            }
        }
        ctg_match_tally tally;
        require(ctg_match_events(&sides[0], &sides[1], "dip", (ctg_test_clock){7, 0}, &options,
                                 &tally, NULL));
        assert_int_equal(tally.test_count, MOST);
        assert_int_equal(tally.matched, most_matches(fits));
        ctg_events_clear(&sides[0]);
        ctg_events_clear(&sides[1]);
    }
}

RUN_TESTS(cmocka_unit_test(as_many_beats_match_as_can),
          cmocka_unit_test(beat_errors_take_the_nearest_and_span_no_gap),
          cmocka_unit_test(as_many_events_match_as_can))
