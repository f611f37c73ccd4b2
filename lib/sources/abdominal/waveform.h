/* One heart's own ECG, rebuilt from its stacked beats by their mean and singular vectors. */
#ifndef CTG_ABDOMINAL_WAVEFORM_H
#define CTG_ABDOMINAL_WAVEFORM_H

#include "sources/abdominal/beat_sequence.h"
#include "sources/abdominal/lead_buffer.h"

/** In samples about a beat. */
typedef struct {
    int before, after; /**< The whole cycle; at most 400 each. */
    int qrs_reach;     /**< The part whose changes from beat to beat are fitted. */
    int rank;          /**< How many ways of changing to fit, at most. */
} ctg_waveform_shape;

/**
 * Makes `waveform` the part of `signal` that repeats with `sequence`, and 0 where a sample is not
 * `present`. Returns false if memory runs out.
 */
bool ctg_fit_waveform(const ctg_lead_buffer *signal, const ctg_lead_buffer *present,
                      const ctg_beat_sequence *sequence, ctg_waveform_shape shape,
                      ctg_lead_buffer *waveform, ctg_error *error);

#endif
