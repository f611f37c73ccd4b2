/* Acceleration and deceleration capacity, by phase-rectified signal averaging (Bauer 2006). */
#include "analysis/hrv/measures.h"

#include <math.h>

#include "core/array.h"

enum { MIN_ANCHORS = 20 };
static const double MAX_ANCHOR_CHANGE = 0.05;

typedef struct {
    double sum_ms;
    size_t count;
} anchors;

static double sum_of(const double *ms, size_t count) {
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += ms[i];
    return sum;
}

static double capacity_of(anchors found) {
    return found.count >= MIN_ANCHORS ? found.sum_ms / (double)found.count : NAN;
}

void ctg_measure_capacity(ctg_nn_series series, const ctg_hrv_options *options,
                          ctg_hrv_result *result, ctg_warnings *warnings) {
    size_t span = (size_t)options->capacity_anchor, scale = (size_t)options->capacity_scale;
    size_t half_width = ctg_max_size(span, scale);
    anchors faster = {0}, slower = {0};
    for (size_t first = 0, end; first < series.count; first = end) {
        end = ctg_nn_run_end(series, first);
        for (size_t i = first + half_width; i + half_width <= end; i++) {
            const double *at = series.ms + i;
            double before_ms = sum_of(at - span, span) / (double)span;
            double change_ms = sum_of(at, span) / (double)span - before_ms;
            if (fabs(change_ms) <= CTG_RESOLUTION_MS ||
                fabs(change_ms) > MAX_ANCHOR_CHANGE * before_ms + CTG_RESOLUTION_MS)
                continue;
            anchors *side = change_ms > 0 ? &slower : &faster;
            side->sum_ms += (sum_of(at, scale) - sum_of(at - scale, scale)) / (double)(2 * scale);
            side->count++;
        }
    }
    result->acceleration_capacity_ms = capacity_of(faster);
    result->deceleration_capacity_ms = capacity_of(slower);
    if (faster.count < MIN_ANCHORS)
        ctg_warn(warnings, "no acceleration capacity: it needs %d intervals that shorten",
                 MIN_ANCHORS);
    if (slower.count < MIN_ANCHORS)
        ctg_warn(warnings, "no deceleration capacity: it needs %d intervals that lengthen",
                 MIN_ANCHORS);
}
