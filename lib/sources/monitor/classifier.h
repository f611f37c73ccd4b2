/* Gives each segment of a rate the log odds that it is false signal. */
#ifndef CTG_MONITOR_CLASSIFIER_H
#define CTG_MONITOR_CLASSIFIER_H

#include "models/false_signal.h"
#include "sources/monitor/features.h"

/* scripts/training/cleaning.py reads these. */
enum {
    CTG_OFFLINE_SEGMENT_ROWS = 32,
    CTG_LIVE_SEGMENT_ROWS = 8,
    CTG_REJECT_LOG_ODDS = 1, /* Above 0, as erasing a true rate is the worse fault. */
};

/**
 * Renews the `log_odds` of the segment that follows `past`, if it has a rate. `future` is the
 * segment's row from ctg_future_features(), or NULL for a live network.
 */
void ctg_classify_segment(const ctg_network *network, ctg_rate_context *past,
                          ctg_rate_segment *segment, const float *future);

/** One stage for all the segments. `future` is room for ctg_future_features(), or NULL as above. */
void ctg_classify_segments(const ctg_network *network, ctg_rate_segment *segments, size_t count,
                           float *future);

/** For training: a row for each segment, of what a network would be given if the segment has a
 * rate. */
void ctg_classifier_inputs(const ctg_rate_segment *segments, size_t count, float *future,
                           float *inputs);

#endif
