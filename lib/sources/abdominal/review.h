/* Decides which of a sequence's beats and intervals are sound. */
#ifndef CTG_ABDOMINAL_REVIEW_H
#define CTG_ABDOMINAL_REVIEW_H

#include "sources/abdominal/matcher.h"

/**
 * Finishes the sequence that `matcher` last found in `signal`: rates each beat and drops the
 * doubtful, adds beats of another shape, and breaks it wherever one may have been missed.
 * `cancelled` is the heart already taken out of the signal, or NULL.
 */
void ctg_review(ctg_beat_sequence *sequence, const ctg_matcher *matcher,
                const ctg_lead_buffer *signal, const ctg_beat_sequence *cancelled);

#endif
