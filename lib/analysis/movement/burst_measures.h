/* The measures of a burst of activity. */
#ifndef CTG_MOVEMENT_BURST_MEASURES_H
#define CTG_MOVEMENT_BURST_MEASURES_H

#include "analysis/movement/event_counter.h"
#include "analysis/movement/motion_scores.h"

enum { CTG_RANGE_PARTS = 60 };

/** Each signal's largest and smallest level over the window, which moves on a part at a time. */
typedef struct {
    size_t signals;
    int64_t part_steps, part, part_end;
    float most[CTG_RANGE_PARTS][2 * CTG_MAX_MOVEMENT_LEADS];
    float least[CTG_RANGE_PARTS][2 * CTG_MAX_MOVEMENT_LEADS];
} ctg_level_range;

void ctg_range_init(ctg_level_range *range, size_t signals, double window_s);

/** Takes a row of the buffer. */
void ctg_range_add(ctg_level_range *range, int64_t step, const float *levels);

/** Sets the burst's peaks and means from the rows `first` to `last`; NaN for a lead left out. */
void ctg_burst_summarise(const ctg_level_buffer *buffer, int64_t first, int64_t last,
                         ctg_burst_levels *burst);

/** Sets the span's intensity and speed. */
void ctg_burst_measure(const ctg_level_buffer *buffer, int64_t first, int64_t last,
                       const float *weights, const ctg_burst_levels *burst,
                       ctg_movement_span *span);

/** Adds the burst to the range, and returns its seconds above the upper threshold. */
double ctg_burst_above_s(const ctg_level_buffer *buffer, int64_t first, int64_t last,
                         const float *weights, ctg_level_range *range, double k1);

#endif
