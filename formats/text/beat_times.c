/*
 * A logger stamps rows to the whole second, or as each packet of several arrives. Each beat is then
 * put one interval after the last, and a stamp counts only where it is so late that beats are lost.
 */
#include "formats/text/beat_times.h"

#include <math.h>

#include "core/array.h"

static const double AGREEING_SHARE = 0.02, ROUNDING_S = 0.002;
static const double LATE_TICKS = 1.5; /* A stamp is within one tick of its beat, but for jitter. */
static const double CLOCK_MISMATCH = 0.05;

static bool agrees(double step_s, double rr_ms) {
    return fabs(step_s - rr_ms / 1000) <= AGREEING_SHARE * rr_ms / 1000 + ROUNDING_S;
}

/* The usual time between stamps, leaving out the short steps within a packet; NaN if none. */
static double find_tick_s(const ctg_beats *beats, double *scratch) {
    size_t count = 0;
    for (size_t i = 1; i < beats->count; i++) {
        double step_s = beats->items[i].time_s - beats->items[i - 1].time_s;
        if (step_s > 0 && !(step_s < beats->items[i].rr_ms / 2000))
            scratch[count++] = step_s;
    }
    qsort(scratch, count, sizeof *scratch, ctg_compare_doubles);
    return count > 0 ? scratch[(count - 1) / 2] : NAN;
}

static bool is_even(const ctg_beats *beats) {
    const ctg_beat *items = beats->items;
    for (size_t i = 2; i < beats->count; i++)
        if (fabs(items[i].time_s - items[i - 1].time_s - (items[1].time_s - items[0].time_s)) >
            ROUNDING_S)
            return false;
    return true;
}

static ctg_retiming judge_spacing(const ctg_beats *beats) {
    enum { MIN_ROWS = 10 };
    static const double MISMATCH = 0.1;
    if (beats->count < MIN_ROWS || !is_even(beats))
        return CTG_TIMES_KEPT;
    double step_ms = 1000 * (beats->items[1].time_s - beats->items[0].time_s);
    size_t longer = 0, shorter = 0;
    for (size_t i = 0; i < beats->count; i++) {
        longer += beats->items[i].rr_ms > (1 + MISMATCH) * step_ms;
        shorter += beats->items[i].rr_ms < (1 - MISMATCH) * step_ms;
    }
    if (2 * longer > beats->count)
        return CTG_TIMES_OVERSAMPLED;
    return 2 * shorter > beats->count ? CTG_TIMES_UNDERSAMPLED : CTG_TIMES_KEPT;
}

static bool are_stamps(const ctg_beats *beats) {
    size_t judged = 0, agreeing = 0, ties = 0, early = 0, late = 0;
    const ctg_beat *items = beats->items;
    for (size_t i = 1; i < beats->count; i++) {
        double step_s = items[i].time_s - items[i - 1].time_s, rr_ms = items[i].rr_ms;
        if (isnan(rr_ms))
            continue;
        judged++;
        ties += step_s == 0;
        if (agrees(step_s, rr_ms) || agrees(step_s, items[i - 1].rr_ms))
            agreeing++;
        else
            ++*(step_s < rr_ms / 1000 ? &early : &late);
    }
    /* Steps that are all too long have beats left out, and those all too short are of samples. */
    return 2 * agreeing < judged ? ties > 0 || (!is_even(beats) && 10 * early > judged && late > 0)
                                 : 5 * ties > judged;
}

ctg_retiming ctg_retime_beats(ctg_beats *beats, double *scratch) {
    if (!are_stamps(beats))
        return judge_spacing(beats);
    double tick_s = find_tick_s(beats, scratch), last_rr_ms = NAN;
    double anchor_s = scratch[0] = beats->items[0].time_s;
    for (size_t i = 1; i < beats->count; i++) {
        const ctg_beat *beat = &beats->items[i];
        last_rr_ms = isnan(beats->items[i - 1].rr_ms) ? last_rr_ms : beats->items[i - 1].rr_ms;
        double step_ms = isnan(beat->rr_ms) ? last_rr_ms : beat->rr_ms;
        scratch[i] = round(scratch[i - 1] * 1e9 + fmax(step_ms, 1) * 1e6) / 1e9;
        double lag_s = beat->time_s - scratch[i], slack_s = LATE_TICKS * tick_s;
        if (lag_s > slack_s)
            anchor_s = scratch[i] = beat->time_s;
        else if (-lag_s > slack_s + CLOCK_MISMATCH * (scratch[i] - anchor_s))
            return CTG_TIMES_TOO_SHORT;
    }
    for (size_t i = 0; i < beats->count; i++)
        beats->items[i].time_s = scratch[i];
    return CTG_TIMES_REPLACED;
}
