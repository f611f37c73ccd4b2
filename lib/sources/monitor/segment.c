/* Segments a heart rate at jumps and gaps, and takes summary statistics of each segment. */
#include "sources/monitor/segment.h"

#include <math.h>

#include "core/array.h"
#include "ctg/trace.h"

/* The networks were trained on segments cut by these limits: train them again after a change. */
static const double JUMP_BPM = 12;
static const float ROW_S = (float)(1 / CTG_TRACE_HZ);
static const double MAX_TOCO = 1e6; /* Keeps sums finite, whatever a file holds. */
enum { GAP_ROWS = 4 };
/* The slow lag is about half a breath, with which the mother's rate varies. */
enum { QUICK_LAG_ROWS = 2, SLOW_LAG_ROWS = 7 };

static size_t end_of_segment(const double *bpm, size_t first, size_t limit) {
    double last_bpm = NAN;
    size_t lost = 0;
    for (size_t i = first; i < limit; i++) {
        if (isnan(bpm[i])) {
            lost++;
            continue;
        }
        if (lost >= GAP_ROWS || fabs(bpm[i] - last_bpm) > JUMP_BPM)
            return i;
        last_bpm = bpm[i];
        lost = 0;
    }
    return limit;
}

static void measure_rate(ctg_rate_segment *segment, const double *bpm, size_t rows) {
    float sum = 0, steps = 0, repeats = 0, count = 0, low = INFINITY, high = 0;
    float turns = 0, last_change = 0;
    for (size_t i = 0; i < rows; i++) {
        float now = (float)bpm[i];
        if (isnan(now))
            continue;
        if (count == 0) {
            segment->first_bpm = now;
            segment->lead_s = (float)i * ROW_S;
        } else {
            float change = now - segment->last_bpm;
            steps += fabsf(change);
            repeats += (float)(change == 0);
            turns += (float)(change * last_change < 0);
            last_change = change == 0 ? last_change : change;
        }
        segment->last_bpm = now;
        segment->tail_s = (float)(rows - 1 - i) * ROW_S;
        low = now < low ? now : low;
        high = now > high ? now : high;
        sum += now;
        count++;
    }
    if (count == 0)
        return;
    segment->rated_s = count * ROW_S;
    segment->mean_bpm = sum / count;
    segment->range_bpm = high - low;
    segment->step_bpm = steps / count;
    segment->repeats = repeats / count;
    segment->turns = turns / count;
}

static ctg_curvature curvature_of(const double *bpm, size_t rows, size_t lag) {
    float sum = 0, count = 0;
    for (size_t i = lag; i + lag < rows; i++) {
        float curvature = fabsf((float)(bpm[i] - (bpm[i - lag] + bpm[i + lag]) / 2));
        if (!isnan(curvature)) {
            sum += curvature;
            count++;
        }
    }
    return (ctg_curvature){count * ROW_S, count > 0 ? sum / count : 0};
}

static void measure_mother(ctg_rate_segment *segment, const double *bpm, const double *mother_bpm,
                           size_t rows) {
    float sum = 0, count = 0, offsets = 0, distances = 0, pairs = 0;
    for (size_t i = 0; i < rows; i++) {
        if (isnan(mother_bpm[i]))
            continue;
        sum += (float)mother_bpm[i];
        count++;
        if (isnan(bpm[i]))
            continue;
        float offset = (float)(bpm[i] - mother_bpm[i]);
        offsets += offset;
        distances += fabsf(offset);
        pairs++;
    }
    segment->mother_s = count * ROW_S;
    segment->mother_bpm = count > 0 ? sum / count : 0;
    segment->paired_s = pairs * ROW_S;
    segment->offset_bpm = pairs > 0 ? offsets / pairs : 0;
    segment->distance_bpm = pairs > 0 ? distances / pairs : 0;
}

static void measure_toco(ctg_rate_segment *segment, const double *toco, size_t rows) {
    float sum = 0, count = 0;
    for (size_t i = 0; i < rows; i++) {
        if (fabs(toco[i]) < MAX_TOCO) {
            sum += (float)toco[i];
            count++;
        }
    }
    segment->toco_s = count * ROW_S;
    segment->toco = count > 0 ? sum / count : 0;
}

static ctg_rate_segment measured(const ctg_rate_rows *rows, size_t first, size_t count) {
    ctg_rate_segment segment = {.rows = (float)count};
    measure_rate(&segment, rows->bpm + first, count);
    segment.quick = curvature_of(rows->bpm + first, count, QUICK_LAG_ROWS);
    segment.slow = curvature_of(rows->bpm + first, count, SLOW_LAG_ROWS);
    if (rows->mother_bpm)
        measure_mother(&segment, rows->bpm + first, rows->mother_bpm + first, count);
    if (rows->toco)
        measure_toco(&segment, rows->toco + first, count);
    return segment;
}

size_t ctg_segment_rate(const ctg_rate_rows *rows, size_t max_rows, ctg_rate_segment *segments) {
    size_t count = 0;
    for (size_t first = 0, end; first < rows->count; first = end, count++) {
        end = end_of_segment(rows->bpm, first, ctg_min_size(first + max_rows, rows->count));
        if (segments)
            segments[count] = measured(rows, first, end - first);
    }
    return count;
}
