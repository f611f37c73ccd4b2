/* Decides whose heart a sequence of beats is, if it is a heart at all. */
#ifndef CTG_ECG_CANDIDATE_SCORE_H
#define CTG_ECG_CANDIDATE_SCORE_H

#include "ecg/beat_sequence.h"
#include "ecg/lead_buffer.h"

/** What tells one heart from another. All zeros for an empty sequence. */
typedef struct {
    float bpm;
    float pitch_hz; /**< Root mean square frequency of the QRS complex: higher is narrower. */
    float size;     /**< Root of its energy. */
} ctg_traits;

ctg_traits ctg_traits_of(const ctg_beat_sequence *sequence, const ctg_lead_buffer *signal);

/** Of two hearts, the fetus's has more: it tends to be faster, narrower and smaller. */
float ctg_fetal_likeness(ctg_traits traits);
bool ctg_may_be_fetal(ctg_traits traits);

/** Whether `sequence` scores more than a search of `length` samples of noise would find. */
bool ctg_stands_out(const ctg_beat_sequence *sequence, int length);

/**
 * Whether `sequence` is neither noise, nor a remnant of `mother`, nor the mother herself. She was
 * found in `leads`, and it in the `rest` of them.
 */
bool ctg_is_fetus(const ctg_beat_sequence *sequence, const ctg_lead_buffer *rest,
                  const ctg_beat_sequence *mother, const ctg_lead_buffer *leads);

#endif
