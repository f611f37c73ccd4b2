/*
 * Selects normal-to-normal intervals (Task Force of the ESC and NASPE, 1996): by range, by beat
 * label, and by distance from a running median, as in a Hampel filter. The limits below are our
 * own; ctg-accuracy(7) gives their in-sample accuracy on MIT-BIH records.
 */
#include "analysis/hrv/cleaning.h"

#include <math.h>

#include "analysis/hrv/nn_series.h"
#include "core/array.h"
#include "dsp/stats.h"

enum { MEDIAN_HALF_WIDTH = 5, SPREAD_HALF_WIDTH = 45 };
/* In a steady rhythm a premature beat stands out long before it reaches the tolerance. */
static const double STEADY_TOLERANCE_SHARE = 0.5, MAX_MEDIAN_DEVIATIONS = 5;
/* A beat that is barely early still shows by the pause that makes up for it. */
static const double MIN_PREMATURITY = 0.03, COMPENSATION_TOLERANCE = 0.15;
static const char NORMAL_LABELS[] = "NLRB"; /* From the sinus node, however it is conducted. */

const char *ctg_interval_verdict_name(ctg_interval_verdict verdict) {
    static const char *const names[] = {"normal", "none",    "range",
                                        "label",  "outlier", "after_early"};
    return (size_t)verdict < CTG_COUNT(names) ? names[verdict] : NULL;
}

bool ctg_starts_at_last_beat(const ctg_beats *beats, size_t index) {
    const ctg_beat *beat = &beats->items[index];
    return index > 0 &&
           fabs(1000 * (beat->time_s - beat[-1].time_s) - beat->rr_ms) < 0.5 * beat->rr_ms;
}

static bool is_too_short(double rr_ms, const ctg_hrv_options *options) {
    return rr_ms < 60000 / options->max_bpm - CTG_RESOLUTION_MS;
}

static ctg_interval_verdict classify_by_range(double rr_ms, const ctg_hrv_options *options) {
    if (!(rr_ms > 0 && isfinite(rr_ms)))
        return CTG_INTERVAL_NONE;
    bool is_outside =
        is_too_short(rr_ms, options) || rr_ms > 60000 / options->min_bpm + CTG_RESOLUTION_MS;
    return options->clean && is_outside ? CTG_INTERVAL_RANGE : CTG_INTERVAL_NORMAL;
}

static double median_around(const double *values, size_t count, size_t at, size_t half_width) {
    double nearby[2 * SPREAD_HALF_WIDTH + 1];
    size_t first = at - ctg_min_size(at, half_width),
           end = ctg_min_size(at + half_width + 1, count);
    memcpy(nearby, values + first, (end - first) * sizeof *values);
    return ctg_median(nearby, end - first);
}

/* The intervals that are in range, each beside the median of its neighbours. */
typedef struct {
    double *ms, *median_ms;
    double *deviation; /* From the median, as a share of it. */
    size_t count;
} neighbourhood;

static void find_deviations(const ctg_beats *beats, const uint8_t *verdicts, neighbourhood *local) {
    for (size_t i = 0; i < beats->count; i++)
        if (verdicts[i] == CTG_INTERVAL_NORMAL)
            local->ms[local->count++] = beats->items[i].rr_ms;
    for (size_t i = 0; i < local->count; i++) {
        local->median_ms[i] = median_around(local->ms, local->count, i, MEDIAN_HALF_WIDTH);
        local->deviation[i] = fabs(local->ms[i] - local->median_ms[i]) / local->median_ms[i];
    }
}

static bool is_outlier(const neighbourhood *local, size_t at, double tolerance) {
    double deviation = local->deviation[at];
    if (deviation <= STEADY_TOLERANCE_SHARE * tolerance)
        return false;
    return deviation > tolerance ||
           deviation > MAX_MEDIAN_DEVIATIONS *
                           median_around(local->deviation, local->count, at, SPREAD_HALF_WIDTH);
}

static bool has_compensatory_pause(const neighbourhood *local, size_t at, double tolerance) {
    double median_ms = local->median_ms[at];
    return at + 1 < local->count && local->ms[at] < (1 - MIN_PREMATURITY) * median_ms &&
           local->ms[at + 1] > median_ms &&
           fabs((local->ms[at] + local->ms[at + 1]) / (2 * median_ms) - 1) <
               COMPENSATION_TOLERANCE &&
           is_outlier(local, at + 1, tolerance);
}

static bool is_abnormal(char label) {
    return label && !strchr(NORMAL_LABELS, label);
}

/* A detector that does not classify calls every beat normal, and its mistakes with them. */
static void warn_of_uniform_labels(const ctg_beats *beats, size_t overruled,
                                   ctg_warnings *warnings) {
    for (size_t i = 0; i < beats->count; i++)
        if (is_abnormal(beats->items[i].label))
            return;
    if (overruled > 0)
        ctg_warn(warnings,
                 "every beat is labelled normal, so %zu intervals that look wrong are kept; if a "
                 "detector wrote the labels, give `no-labels`",
                 overruled);
}

static void classify_by_neighbours(const ctg_beats *beats, const ctg_hrv_options *options,
                                   const neighbourhood *local, uint8_t *verdicts,
                                   ctg_warnings *warnings) {
    size_t at = 0, overruled = 0;
    bool was_early = false;
    for (size_t i = 0; i < beats->count; i++) {
        const ctg_beat *beat = &beats->items[i];
        if (verdicts[i] != CTG_INTERVAL_NORMAL) {
            was_early = verdicts[i] == CTG_INTERVAL_RANGE && is_too_short(beat->rr_ms, options);
            continue;
        }
        bool is_joined = ctg_starts_at_last_beat(beats, i);
        ctg_interval_verdict verdict =
            was_early && is_joined ? CTG_INTERVAL_AFTER_EARLY : CTG_INTERVAL_NORMAL;
        if (is_outlier(local, at, options->tolerance) ||
            has_compensatory_pause(local, at, options->tolerance))
            verdict = CTG_INTERVAL_OUTLIER;
        was_early = verdict == CTG_INTERVAL_OUTLIER && beat->rr_ms < local->median_ms[at];
        at++;

        if (options->use_labels &&
            (is_abnormal(beat->label) || (is_joined && is_abnormal(beat[-1].label)))) {
            verdict = CTG_INTERVAL_LABEL;
        } else if (options->use_labels && beat->label) {
            overruled += verdict != CTG_INTERVAL_NORMAL;
            verdict = CTG_INTERVAL_NORMAL;
        }
        verdicts[i] = (uint8_t)verdict;
    }
    warn_of_uniform_labels(beats, overruled, warnings);
}

/* Rows left out of a table make a few disagree; a wrong unit or column makes most. */
static void warn_of_mismatched_times(const ctg_beats *beats, ctg_warnings *warnings) {
    size_t given = 0, disagreeing = 0;
    for (size_t i = 1; i < beats->count; i++) {
        if (isnan(beats->items[i].rr_ms))
            continue;
        given++;
        disagreeing += !ctg_starts_at_last_beat(beats, i);
    }
    if (2 * disagreeing > given)
        ctg_warn(warnings, "most intervals differ from the time since the beat before, so they "
                           "are not taken as adjacent; check the units of both");
}

bool ctg_classify_intervals(const ctg_beats *beats, const ctg_hrv_options *options,
                            uint8_t *verdicts, ctg_warnings *warnings, ctg_error *error) {
    for (size_t i = 0; i < beats->count; i++)
        verdicts[i] = (uint8_t)classify_by_range(beats->items[i].rr_ms, options);
    warn_of_mismatched_times(beats, warnings);
    if (!options->clean)
        return true;
    double *buffer = ctg_allocate(3 * beats->count, sizeof *buffer, error);
    if (!buffer)
        return false;
    neighbourhood local = {buffer, buffer + beats->count, buffer + 2 * beats->count, 0};
    find_deviations(beats, verdicts, &local);
    classify_by_neighbours(beats, options, &local, verdicts, warnings);
    free(buffer);
    return true;
}
