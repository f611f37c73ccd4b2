/*
 * Estimates the test's clock from beats. Cross-correlation of the rates says which beat is which.
 * The clock is then refitted to the nearest beats, by iteratively reweighted least squares.
 */
#include "compare/clock.h"
#include "core/array.h"
#include "ctg/trace.h"

enum { PHASE_STEPS = 100, FIT_PASSES = 10 }; /* Steps either side of the rates' offset. */
/* The rates' offset is this near the beats', even if the sides mark different parts of the cycle.
 */
static const double MAX_PHASE_S = 0.5;
static const double MAX_LAG_S = 0.05, LEAST_DRIFT_S = 0.02, MIN_MATCHED_SHARE = 0.5,
                    MIN_IMPROVEMENT = 1.005;

/* The rate in force at each quarter second. The caller frees the values. */
static ctg_series rates_of(const ctg_beats *beats, ctg_error *error) {
    double start_s = beats->items[0].time_s,
           span_s = beats->items[beats->count - 1].time_s - start_s;
    size_t count = (size_t)(span_s * CTG_TRACE_HZ), next = 0;
    double *values = ctg_allocate(count, sizeof *values, error);
    for (size_t i = 0; values && i < count; i++) {
        while (next + 1 < beats->count &&
               beats->items[next].time_s <= start_s + (double)i / CTG_TRACE_HZ)
            next++;
        values[i] = beats->items[next].rr_ms > 0 ? 60000 / beats->items[next].rr_ms : NAN;
    }
    return (ctg_series){values, count, start_s, CTG_TRACE_HZ};
}

static bool align_rates(const ctg_beats *reference, const ctg_beats *test, ctg_test_clock guess,
                        const ctg_agreement_options *options, ctg_alignment *alignment,
                        ctg_error *error) {
    ctg_series x = rates_of(reference, error), y = rates_of(test, error);
    bool done = x.values && y.values && ctg_align_series(&x, &y, guess, options, alignment, error);
    free((double *)x.values);
    free((double *)y.values);
    return done;
}

/* How late the test's nearest beats are. Each is weighted by its nearness, up to MAX_LAG_S. */
static ctg_lag_fit fit_nearest(const ctg_beats *reference, const ctg_beats *test,
                               ctg_test_clock clock) {
    ctg_lag_fit fit = {0};
    for (size_t i = 0, j = 0; i < reference->count; i++) {
        double time_s = reference->items[i].time_s, expected_s = ctg_test_time(clock, time_s);
        while (j + 1 < test->count &&
               test->items[j + 1].time_s - expected_s <= expected_s - test->items[j].time_s)
            j++;
        double lag_s = test->items[j].time_s - expected_s;
        if (fabs(lag_s) < MAX_LAG_S)
            ctg_lag_fit_add(&fit, time_s, lag_s, 1 - pow(lag_s / MAX_LAG_S, 2));
    }
    return fit;
}

/* Of phases that fit equally well, as in a regular rhythm, the nearest is taken. */
static ctg_test_clock best_phase(const ctg_beats *reference, const ctg_beats *test,
                                 ctg_test_clock rough) {
    ctg_test_clock best = rough;
    double best_weight = 0;
    for (int step = 0; step <= 2 * PHASE_STEPS; step++) {
        int outwards = step % 2 ? -(step + 1) / 2 : step / 2;
        ctg_test_clock clock = {rough.offset_s + outwards * MAX_PHASE_S / PHASE_STEPS,
                                rough.drift_ppm};
        double weight = fit_nearest(reference, test, clock).weight;
        if (weight > best_weight * MIN_IMPROVEMENT) {
            best_weight = weight;
            best = clock;
        }
    }
    return best;
}

/* Fits a clock from `start`, and keeps it if it is clearly better than the best so far. */
static void try_clock(const ctg_beats *reference, const ctg_beats *test, ctg_test_clock start,
                      ctg_test_clock *best, ctg_lag_fit *best_fit) {
    ctg_test_clock clock = start;
    ctg_lag_fit fit = fit_nearest(reference, test, clock);
    for (int pass = 0; pass < FIT_PASSES; pass++) {
        clock = ctg_lag_fit_apply(&fit, clock, clock.drift_ppm == 0 ? LEAST_DRIFT_S : 0);
        fit = fit_nearest(reference, test, clock);
    }
    if (fit.weight > best_fit->weight * MIN_IMPROVEMENT) {
        *best_fit = fit;
        *best = clock;
    }
}

bool ctg_align_beats(const ctg_beats *reference, const ctg_beats *test, ctg_test_clock guess,
                     const ctg_agreement_options *options, ctg_alignment *alignment,
                     ctg_error *error) {
    *alignment = (ctg_alignment){guess, NAN, "a side has too few beats to align"};
    size_t fewer = ctg_min_size(reference->count, test->count);
    if (fewer < 3)
        return true;
    if (!align_rates(reference, test, guess, options, alignment, error))
        return false;
    /* The rates may have shown a drift that is not there, or nothing at all. */
    ctg_test_clock rough = alignment->clock;
    double middle_s = reference->items[reference->count / 2].time_s;
    ctg_test_clock level = {
        rough.offset_s + (rough.drift_ppm - guess.drift_ppm) * CTG_PPM * middle_s, guess.drift_ppm};
    const ctg_test_clock starts[] = {guess, level, rough};
    ctg_lag_fit best = {0};
    for (size_t i = alignment->doubt ? 0 : 1; i < CTG_COUNT(starts); i++)
        try_clock(reference, test, best_phase(reference, test, starts[i]), &alignment->clock,
                  &best);
    /* Until the drift was known, a neighbouring beat may have fitted as well. */
    try_clock(reference, test, best_phase(reference, test, alignment->clock), &alignment->clock,
              &best);
    if (best.count < MIN_MATCHED_SHARE * (double)fewer)
        alignment->doubt = "under half of the beats match at every offset searched";
    else if (alignment->doubt)
        alignment->doubt = "the rates do not show which beat is which";
    return true;
}
