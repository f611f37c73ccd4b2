/* Gives each segment of a rate the log odds that it is false signal. */
#ifndef CTG_MONITOR_CLASSIFIER_H
#define CTG_MONITOR_CLASSIFIER_H

#include <stdint.h>

#include "sources/monitor/features.h"

/* scripts/training/cleaning.py reads these. */
enum {
    CTG_OFFLINE_STAGES = 3,
    CTG_OFFLINE_SEGMENT_ROWS = 32,
    CTG_LIVE_STAGES = 2,
    CTG_LIVE_SEGMENT_ROWS = 8,
    CTG_REJECT_LOG_ODDS = 1, /* Above 0, as erasing a true rate is the worse fault. */
    CTG_FIRST_UNITS = 24,
    CTG_SECOND_UNITS = 16,
    CTG_WEIGHT_SCALE = 256,
};

/**
 * A network is its three layers in turn. A layer is a row of biases and then a row of weights for
 * each input, all times CTG_WEIGHT_SCALE. The inputs are a segment's own features, those of its
 * past and, with offline, those of its future.
 */
extern const int16_t *const ctg_offline_networks[CTG_OFFLINE_STAGES];
extern const int16_t *const ctg_live_networks[CTG_LIVE_STAGES];

/**
 * Renews the `log_odds` of the segment that follows `past`, if it has a rate. `future` is the
 * segment's row from ctg_future_features(), or NULL for a live network.
 */
void ctg_classify_segment(const int16_t *network, ctg_rate_context *past, ctg_rate_segment *segment,
                          const float *future);

/** One stage for all the segments. `future` is room for ctg_future_features(), or NULL as above. */
void ctg_classify_segments(const int16_t *network, ctg_rate_segment *segments, size_t count,
                           float *future);

/** For training: a row for each segment, of what a network would be given if the segment has a
 * rate. */
void ctg_classifier_inputs(const ctg_rate_segment *segments, size_t count, float *future,
                           float *inputs);

#endif
