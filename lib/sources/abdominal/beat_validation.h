/* Decides which of a sequence's beats and intervals are sound. */
#ifndef CTG_ABDOMINAL_BEAT_VALIDATION_H
#define CTG_ABDOMINAL_BEAT_VALIDATION_H

#include "sources/abdominal/matched_filter.h"

/**
 * Finishes the sequence that `filter` last found in `signal`: rates each beat and drops the
 * doubtful, adds beats of another shape, and breaks it wherever one may have been missed.
 * `cancelled` is the heart already taken out of the signal, or NULL.
 */
void ctg_validate_beats(ctg_beat_sequence *sequence, const ctg_matched_filter *filter,
                        const ctg_lead_buffer *signal, const ctg_beat_sequence *cancelled);

#endif
