/* The 3.75 s epochs of the Dawes-Redman analysis, with its rejection of artefacts and its
 * decelerations. The rules and their limits follow STVcalc (Wolf and others 2019). */
#include "analysis/hrv/epochs.h"

#include <math.h>

#include "core/array.h"
#include "dsp/stats.h"

enum {
    EPOCH_ROWS = 15,
    MIN_EPOCH_ROWS = 3,
    RECENT_ROWS = 3,
    ISOLATION_EPOCHS = 3,      /* Lost epochs on both sides that isolate a pair. */
    MAX_DECELERATION_LOSS = 2, /* Lost epochs in a row that a deceleration may hold. */
    ACCELERATION_EPOCHS = 5,   /* Over 15 s. */
    LONG_DECELERATION_EPOCHS = 16,
    DEEP_DECELERATION_EPOCHS = 8,
};
static const double SHORTEST_MS = 60000.0 / 200, LONGEST_MS = 60000.0 / 30;
static const double MIN_RATIO = 0.6, MAX_RATIO = 1.55;
static const double SPIKE_BPM = 35, OUTLIER_MS = 75, EVENT_BPM = 10, DEEP_DECELERATION_BPM = 20;
static const double TIME_SLACK_S = 2e-6; /* What rounding may put between two intervals. */

/* Gives each row the interval that it falls in, or NaN. */
static void sample_rows(ctg_nn_series series, bool is_trace, double start_s, double *rows,
                        size_t count) {
    for (size_t row = 0, at = 0; row < count; row++) {
        double time_s = start_s + (double)row / CTG_TRACE_HZ;
        while (at < series.count && series.time_s[at] <= time_s)
            at++;
        rows[row] = NAN;
        if (at == series.count)
            continue;
        double ms = series.ms[at], length_s = is_trace ? 1 / CTG_TRACE_HZ : ms / 1000;
        bool is_covered =
            (at > 0 && series.follows[at]) || time_s >= series.time_s[at] - length_s - TIME_SLACK_S;
        if (is_covered && ms >= SHORTEST_MS && ms <= LONGEST_MS)
            rows[row] = ms;
    }
}

/* NaN if fewer than `least` are present. */
static double mean_present(const double *values, size_t count, size_t least) {
    double present[EPOCH_ROWS];
    count = ctg_copy_present(values, count, present);
    return count >= least ? ctg_mean(present, count) : NAN;
}

static void reject_jumps(double *rows, size_t count, double median_ms) {
    for (size_t row = 0; row < count; row++) {
        size_t recent = ctg_min_size(row, RECENT_ROWS);
        double recent_ms = mean_present(rows + row - recent, recent, 1);
        double ratio = rows[row] / (isnan(recent_ms) ? median_ms : recent_ms);
        if (ratio <= MIN_RATIO || ratio >= MAX_RATIO)
            rows[row] = NAN;
    }
}

static bool average_rows(ctg_nn_series series, bool is_trace, ctg_epochs *epochs,
                         ctg_error *error) {
    size_t count = epochs->count * EPOCH_ROWS;
    double *rows = ctg_allocate(count, sizeof *rows, error);
    if (!rows)
        return false;
    /* Finding the median reorders the rows, so they are sampled twice. */
    sample_rows(series, is_trace, epochs->start_s, rows, count);
    double median_ms = ctg_median(rows, ctg_copy_present(rows, count, rows));
    sample_rows(series, is_trace, epochs->start_s, rows, count);
    reject_jumps(rows, count, median_ms);
    for (size_t e = 0; e < epochs->count; e++)
        epochs->items[e].ms = mean_present(rows + e * EPOCH_ROWS, EPOCH_ROWS, MIN_EPOCH_ROWS);
    free(rows);
    return true;
}

/* NaN if the epoch is lost or lies outside the record; an index below 0 has wrapped round. */
static double bpm_at(const ctg_epochs *epochs, size_t e) {
    return e < epochs->count ? 60000 / epochs->items[e].ms : NAN;
}

static double above_baseline_bpm(const ctg_epochs *epochs, size_t e) {
    return e < epochs->count ? bpm_at(epochs, e) - 60000 / epochs->items[e].baseline_ms : NAN;
}

static bool is_isolated(const ctg_epochs *epochs, size_t first, size_t length, size_t margin) {
    for (size_t step = 1; step <= margin; step++)
        if (!isnan(bpm_at(epochs, first - step)) ||
            !isnan(bpm_at(epochs, first + length - 1 + step)))
            return false;
    return true;
}

static void drop_isolated(ctg_epochs *epochs) {
    for (size_t e = 0; e < epochs->count; e++) {
        if (is_isolated(epochs, e, 1, 1))
            epochs->items[e].ms = NAN;
        else if (e + 1 < epochs->count && is_isolated(epochs, e, 2, ISOLATION_EPOCHS))
            epochs->items[e].ms = epochs->items[e + 1].ms = NAN;
    }
}

/* A spike is one epoch that leaves the rate before it, to which the next returns or is lost. */
static void drop_spikes(ctg_epochs *epochs, double reference_ms) {
    for (size_t e = 1; e + 1 < epochs->count; e++) {
        double before_bpm = bpm_at(epochs, e - 1);
        if (isnan(before_bpm))
            before_bpm = 60000 / reference_ms;
        if (fabs(bpm_at(epochs, e) - before_bpm) > SPIKE_BPM &&
            !(fabs(bpm_at(epochs, e + 1) - before_bpm) >= SPIKE_BPM))
            epochs->items[e] = (ctg_epoch){.ms = NAN, .state = CTG_EPOCH_DROPPED};
    }
}

static void set_state(ctg_epochs *epochs, size_t first, size_t end, ctg_epoch_state state) {
    for (size_t e = first; e < end; e++)
        epochs->items[e].state = state;
}

static void keep_accelerations(ctg_epochs *epochs) {
    for (size_t first = 0, end; first < epochs->count; first = end + 1) {
        double peak_bpm = 0;
        for (end = first; above_baseline_bpm(epochs, end) > 0; end++)
            peak_bpm = fmax(peak_bpm, above_baseline_bpm(epochs, end));
        if (end - first >= ACCELERATION_EPOCHS && peak_bpm > EVENT_BPM)
            set_state(epochs, first, end, CTG_EPOCH_VALID);
    }
}

static void mark_decelerations(ctg_epochs *epochs) {
    for (size_t first = 0, end; first < epochs->count; first = end) {
        end = first + 1;
        double depth_bpm = -above_baseline_bpm(epochs, first);
        if (!(depth_bpm > 0))
            continue;
        for (size_t e = end; e <= end + MAX_DECELERATION_LOSS; e++) {
            double below_bpm = -above_baseline_bpm(epochs, e);
            if (below_bpm <= 0)
                break;
            if (below_bpm > 0)
                end = e + 1;
            depth_bpm = fmax(depth_bpm, below_bpm);
        }
        if ((end - first >= LONG_DECELERATION_EPOCHS && depth_bpm > EVENT_BPM) ||
            (end - first >= DEEP_DECELERATION_EPOCHS && depth_bpm > DEEP_DECELERATION_BPM))
            set_state(epochs, first, end, CTG_EPOCH_DECELERATING);
    }
}

static void drop_neighbours_and_lost(ctg_epochs *epochs) {
    bool after_outlier = false;
    for (size_t e = 0; e < epochs->count; e++) {
        ctg_epoch *epoch = &epochs->items[e];
        bool is_outlier = epoch->state == CTG_EPOCH_DROPPED;
        bool before_outlier = e + 1 < epochs->count && epoch[1].state == CTG_EPOCH_DROPPED;
        if (epoch->state == CTG_EPOCH_VALID &&
            (after_outlier || before_outlier || isnan(epoch->ms)))
            epoch->state = CTG_EPOCH_DROPPED;
        after_outlier = is_outlier;
    }
}

static void classify(ctg_epochs *epochs) {
    drop_isolated(epochs);
    double reference_ms = ctg_reference_interval(epochs);
    drop_spikes(epochs, reference_ms);
    ctg_fit_epoch_baseline(epochs, reference_ms);
    for (size_t e = 0; e < epochs->count; e++)
        if (fabs(epochs->items[e].ms - epochs->items[e].baseline_ms) > OUTLIER_MS)
            epochs->items[e].state = CTG_EPOCH_DROPPED;
    keep_accelerations(epochs);
    mark_decelerations(epochs);
    drop_neighbours_and_lost(epochs);
}

bool ctg_make_epochs(ctg_nn_series series, bool is_trace, ctg_epochs *epochs, ctg_error *error) {
    *epochs = (ctg_epochs){0};
    if (series.count == 0)
        return true;
    double first = floor((series.time_s[0] - LONGEST_MS / 1000) / CTG_EPOCH_S);
    size_t count = (size_t)(ceil(series.time_s[series.count - 1] / CTG_EPOCH_S) - first);
    ctg_epoch *items = ctg_allocate(count, sizeof *items, error);
    if (!items)
        return false;
    *epochs = (ctg_epochs){items, count, first * CTG_EPOCH_S};
    if (!average_rows(series, is_trace, epochs, error))
        return false;
    classify(epochs);
    return true;
}
