/* Finds a heart's beats again with a matched filter made from the beats found so far. */
#ifndef CTG_ABDOMINAL_MATCHED_FILTER_H
#define CTG_ABDOMINAL_MATCHED_FILTER_H

#include <stdint.h>

#include "sources/abdominal/beat_tracking.h"
#include "sources/abdominal/noise_weighting.h"

enum { CTG_MAX_QRS_REACH = 32 };

/** Set the first members and call ctg_matched_filter_init(). */
typedef struct {
    const ctg_noise_weighting *weighting;
    ctg_interval_model intervals;
    int qrs_reach; /**< Samples either side of a beat that its template covers. */
    int from, to;  /**< The samples searched; `from` is at the start of a frame. */

    ctg_lead_buffer output; /**< Of the filter, in deviations of the noise. */
    ctg_lead_buffer frames; /**< For each frame: the size of a beat, and the noise's deviation. */
    ctg_lead_buffer stack;  /**< A lead for each beat, with its components end to end. */
    ctg_qrs *peaks;
    uint8_t *marks;  /**< Which samples of the output are peaks. */
    double *scratch; /**< A value for each frame. */
} ctg_matched_filter;

/** Each returns false if memory runs out. */
bool ctg_matched_filter_init(ctg_matched_filter *filter, ctg_error *error);
void ctg_matched_filter_clear(ctg_matched_filter *filter);

/** A first guess: the sequence among the peaks of `sign` times `source`, which has unit power. */
bool ctg_track_source_peaks(ctg_matched_filter *filter, const float *source, float sign,
                            ctg_beat_sequence *sequence, ctg_error *error);

/** Replaces `sequence`. With `adapt`, the template changes with time as fast as the noise allows.
 */
bool ctg_redetect_beats(ctg_matched_filter *filter, bool adapt, ctg_beat_sequence *sequence,
                        ctg_error *error);

/** The size that a beat would have had at a sample, as of the last match. */
float ctg_expected_size(const ctg_matched_filter *filter, double at);

#endif
