/* The Dawes-Redman baseline: a slow mean of the epochs that lie near one resting interval.
 * The rules and their limits follow STVcalc (Wolf and others 2019). */
#include "analysis/hrv/epochs.h"

#include <math.h>

#include "core/array.h"

enum {
    FIRST_BIN_MS = 300,
    BIN_COUNT = 2001,
    PEAK_BINS = 5,
    START_EPOCHS = 4 * CTG_EPOCHS_A_MINUTE,
    MIN_START_EPOCHS = 11,
    MEAN_HALF_WIDTH = CTG_EPOCHS_A_MINUTE / 2,
    MIN_MEAN_EPOCHS = 3,
    MAX_ONE_SIDED_EPOCHS = 10 * CTG_EPOCHS_A_MINUTE,
    MIN_ONE_SIDED_EPOCHS = 20, /* A run on one side this long continues past a few crossings. */
    IGNORED_CROSSINGS = 3,
    FIRST_BAND_MS = 30,
    BAND_STEP_MS = 10,
    LAST_BAND_MS = 100,
};
static const double SLOW_SHARE = 0.2, PEAK_SHARE = 0.01, SMOOTHING = 0.05;

static bool is_peak(const size_t *bins, size_t at) {
    for (size_t step = 1; step <= PEAK_BINS; step++)
        if (bins[at] <= bins[at - step])
            return false;
    return true;
}

/* Accelerations pull the mode up, so the histogram is searched from its slow end. */
double ctg_reference_interval(const ctg_epochs *epochs) {
    size_t bins[BIN_COUNT] = {0}, total = 0, mode = FIRST_BIN_MS;
    for (size_t e = 0; e < epochs->count; e++) {
        if (!isnan(epochs->items[e].ms)) {
            bins[(size_t)epochs->items[e].ms]++;
            total++;
        }
    }
    for (size_t at = BIN_COUNT - 1, slower = 0; at > FIRST_BIN_MS; at--) {
        slower += bins[at];
        if ((double)slower > SLOW_SHARE * (double)total &&
            (double)bins[at] > PEAK_SHARE * (double)total && is_peak(bins, at))
            return (double)at;
        if (bins[at] >= bins[mode])
            mode = at;
    }
    return total ? (double)mode : NAN;
}

/* Of the epochs within a band about the reference; NaN if they are fewer than `least`. */
static double mean_near(const ctg_epochs *epochs, size_t first, size_t end, double reference_ms,
                        double band_ms, size_t least) {
    double sum_ms = 0;
    size_t count = 0;
    for (size_t e = first; e < ctg_min_size(end, epochs->count); e++) {
        if (fabs(epochs->items[e].ms - reference_ms) < band_ms) {
            sum_ms += epochs->items[e].ms;
            count++;
        }
    }
    return count >= least ? sum_ms / (double)count : NAN;
}

static double starting_interval(const ctg_epochs *epochs, double reference_ms) {
    for (size_t first = 0; first <= START_EPOCHS; first += START_EPOCHS) {
        for (int widening = -1; widening <= 1; widening++) {
            double ms = mean_near(epochs, first, first + START_EPOCHS, reference_ms,
                                  FIRST_BAND_MS + widening * BAND_STEP_MS, MIN_START_EPOCHS);
            if (!isnan(ms))
                return ms;
        }
    }
    return reference_ms;
}

static void set_running_mean(ctg_epochs *epochs, double reference_ms, double band_ms) {
    double held_ms = starting_interval(epochs, reference_ms);
    for (size_t e = 0; e < epochs->count; e++) {
        double ms = mean_near(epochs, e - ctg_min_size(e, MEAN_HALF_WIDTH), e + MEAN_HALF_WIDTH,
                              reference_ms, band_ms, MIN_MEAN_EPOCHS);
        held_ms = isnan(ms) ? held_ms : ms;
        epochs->items[e].baseline_ms = held_ms;
    }
}

/* Whether the rate stays ten minutes on one side of the baseline: then its band is too narrow. */
static bool stays_on_one_side(const ctg_epochs *epochs, double side) {
    size_t run = 0, crossings = 0;
    for (size_t e = 0; e < epochs->count && run <= MAX_ONE_SIDED_EPOCHS; e++) {
        double offset_ms = side * (epochs->items[e].ms - epochs->items[e].baseline_ms);
        if (offset_ms > 0)
            run++;
        else if (offset_ms <= 0 && (run <= MIN_ONE_SIDED_EPOCHS || ++crossings > IGNORED_CROSSINGS))
            run = crossings = 0;
    }
    return run > MAX_ONE_SIDED_EPOCHS;
}

static void smooth_towards(ctg_epoch *epoch, const ctg_epoch *neighbour) {
    epoch->baseline_ms =
        1 / (SMOOTHING / epoch->baseline_ms + (1 - SMOOTHING) / neighbour->baseline_ms);
}

void ctg_fit_epoch_baseline(ctg_epochs *epochs, double reference_ms) {
    for (int band_ms = FIRST_BAND_MS; band_ms <= LAST_BAND_MS; band_ms += BAND_STEP_MS) {
        set_running_mean(epochs, reference_ms, band_ms);
        if (!stays_on_one_side(epochs, 1) && !stays_on_one_side(epochs, -1))
            break;
    }
    /* The rate is smoothed, forwards and then backwards so that it has no delay. */
    for (size_t e = 1; e < epochs->count; e++)
        smooth_towards(&epochs->items[e], &epochs->items[e - 1]);
    for (size_t e = epochs->count; e > 1; e--)
        smooth_towards(&epochs->items[e - 2], &epochs->items[e - 1]);
}
