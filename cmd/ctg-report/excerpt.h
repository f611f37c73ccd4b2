/* Keeps a stretch of a recording's samples while an analysis reads it, which can be done once. */
#ifndef CTG_CMD_REPORT_EXCERPT_H
#define CTG_CMD_REPORT_EXCERPT_H

#include "core/tap.h"
#include "formats/drawing/timeline.h"

typedef struct {
    size_t index; /**< Among the recording's channels. */
    ctg_channel channel;
    double *values;
    size_t count, capacity;
    double first, end,
        seen; /**< Counts of samples: where to start and stop, and how many passed. */
} report_kept_channel;

/** All zeros is empty. */
typedef struct {
    ctg_tap tap;
    report_kept_channel channels[CTG_MAX_PANELS];
    size_t count, left_out;
    double from_s, to_s;
} report_excerpt;

/**
 * Makes `recording` read through the excerpt, which must not move. `channels` is as for
 * ctg_find_channels(); NULL takes those that are not a monitor's.
 */
bool report_excerpt_tap(report_excerpt *excerpt, ctg_recording *recording, const char *channels,
                        double from_s, double to_s, ctg_error *error);

void report_excerpt_clear(report_excerpt *excerpt);

#endif
