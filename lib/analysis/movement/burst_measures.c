/* Modulation depth, rate of rise and time above the upper threshold, as ctg-movements(7) defines
 * them. */
#include "analysis/movement/burst_measures.h"

#include <math.h>

static void empty_part(ctg_level_range *range, int64_t part) {
    for (size_t c = 0; c < range->signals; c++) {
        range->most[part][c] = 0;
        range->least[part][c] = INFINITY;
    }
}

void ctg_range_init(ctg_level_range *range, size_t signals, double window_s) {
    range->signals = signals;
    range->part = 0;
    range->part_end = range->part_steps = llround(window_s * CTG_STEPS_A_SECOND / CTG_RANGE_PARTS);
    for (int64_t part = 0; part < CTG_RANGE_PARTS; part++)
        empty_part(range, part);
}

void ctg_range_add(ctg_level_range *range, int64_t step, const float *levels) {
    for (; step >= range->part_end; range->part_end += range->part_steps) {
        range->part = (range->part + 1) % CTG_RANGE_PARTS;
        empty_part(range, range->part);
    }
    float *restrict most = range->most[range->part], *restrict least = range->least[range->part];
    for (size_t c = 0; c < range->signals; c++) {
        most[c] = levels[c] > most[c] ? levels[c] : most[c];
        least[c] = levels[c] < least[c] ? levels[c] : least[c];
    }
}

static double upper_threshold(const ctg_level_range *range, size_t signal, double k1) {
    float most = 0, least = INFINITY;
    for (size_t part = 0; part < CTG_RANGE_PARTS; part++) {
        most = range->most[part][signal] > most ? range->most[part][signal] : most;
        least = range->least[part][signal] < least ? range->least[part][signal] : least;
    }
    return (most + least) / 2 + k1 * (most - least);
}

void ctg_burst_summarise(const ctg_level_buffer *buffer, int64_t first, int64_t last,
                         ctg_burst_levels *burst) {
    for (size_t c = 0; c < 2 * buffer->leads; c++) {
        float peak = 0, sum = 0;
        for (int64_t step = first; step <= last; step++) {
            float level = ctg_levels_row(buffer, step)[c];
            peak = level > peak ? level : peak;
            sum += level;
        }
        burst->mean[c] = sum / (float)(last - first + 1);
        burst->peak[c] = isnan(sum) ? NAN : peak;
    }
}

static double to_thousandths(double value) {
    return round(1000 * value) / 1000;
}

void ctg_burst_measure(const ctg_level_buffer *buffer, int64_t first, int64_t last,
                       const float *weights, const ctg_burst_levels *burst,
                       ctg_movement_span *span) {
    double weight = 0, intensity = 0, speed = 0;
    for (size_t c = 0; c < 2 * buffer->leads; c++) {
        float depth = ctg_modulation_depth(burst->peak[c], burst->background[c]);
        if (isnan(depth))
            continue;
        float steepest = 0, before = burst->background[c];
        for (int64_t step = first; step <= last; step++) {
            float level = ctg_levels_row(buffer, step)[c];
            steepest = level - before > steepest ? level - before : steepest;
            before = level;
        }
        weight += weights[c];
        intensity += weights[c] * fmaxf(depth, 0);
        speed += weights[c] * CTG_STEPS_A_SECOND * steepest / burst->background[c];
    }
    span->measures[CTG_MOVEMENT_INTENSITY] = to_thousandths(intensity / weight);
    span->measures[CTG_MOVEMENT_SPEED_PER_S] = round(10 * speed / weight) / 10;
}

double ctg_burst_above_s(const ctg_level_buffer *buffer, int64_t first, int64_t last,
                         const float *weights, ctg_level_range *range, double k1) {
    for (int64_t step = first; step <= last; step++)
        ctg_range_add(range, step, ctg_levels_row(buffer, step));
    double weight = 0, steps = 0;
    for (size_t c = 0; c < range->signals; c++) {
        if (isnan(ctg_levels_row(buffer, first)[c]))
            continue;
        double threshold = upper_threshold(range, c, k1);
        weight += weights[c];
        for (int64_t step = first; step <= last; step++)
            steps += ctg_levels_row(buffer, step)[c] > threshold ? weights[c] : 0;
    }
    return to_thousandths(steps / weight / CTG_STEPS_A_SECOND);
}
