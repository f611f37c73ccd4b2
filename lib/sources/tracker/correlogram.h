/* How well the envelopes repeat at each lag, four times a second. */
#ifndef CTG_TRACKER_CORRELOGRAM_H
#define CTG_TRACKER_CORRELOGRAM_H

#include "ctg/error.h"
#include "sources/tracker/frame_history.h"

/** Lags are counted in steps of 1 / CTG_LAG_HZ. */
enum { CTG_LAG_HZ = CTG_FRAME_HZ / 2, CTG_STEPS_PER_ROW = CTG_FRAMES_PER_ROW / 2 };

/** The quarter second around one row of the trace. Sum several rows for a steady figure. */
typedef struct {
    float *correlation; /**< By lag from 0; the bands are weighted by how periodic each is. */
    /** How far the bands move as one, up to 1. Chance correlations grow in proportion. */
    float band_correlation;
} ctg_correlogram;

typedef struct ctg_correlator ctg_correlator;

/**
 * If `live`, long lags reach back instead of ahead. The envelopes are kept for `kept_steps` before
 * the latest row. Free with ctg_correlator_free().
 */
ctg_correlator *ctg_correlator_new(const ctg_pulse_profile *profile, size_t lag_count, bool live,
                                   int64_t kept_steps, ctg_error *error);
void ctg_correlator_free(ctg_correlator *correlator);

/** Takes an envelope frame. Returns true if it completed the next row, and then fills `row`. */
bool ctg_correlator_step(ctg_correlator *correlator, const ctg_frame *frame, ctg_correlogram *row);

/** The envelopes at CTG_LAG_HZ. */
const ctg_frame_history *ctg_correlator_envelopes(const ctg_correlator *correlator);

/** Interpolates at a lag from 1 up to, but short of, the count less 2. */
static inline float ctg_correlation_at(const float *correlation, float lag) {
    int whole = (int)lag;
    const float *y = correlation + whole;
    float x = lag - (float)whole;
    float bend = (y[-1] - y[0] - y[1] + y[2]) / 4;
    float twist = (y[2] - y[-1] + 3 * (y[0] - y[1])) / 6;
    return y[0] + x * (y[1] - y[0] + (x - 1) * (bend + twist * (x - 0.5F)));
}

#endif
