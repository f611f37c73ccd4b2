/* Finds a heart's beats again with a matched filter made from the beats found so far. */
#ifndef CTG_ABDOMINAL_MATCHER_H
#define CTG_ABDOMINAL_MATCHER_H

#include "sources/abdominal/field.h"
#include "sources/abdominal/rhythm.h"

enum { CTG_MAX_QRS_REACH = 32 };

/** Set the first members and call ctg_matcher_init(). */
typedef struct {
    const ctg_field *field;
    ctg_rhythm rhythm;
    int qrs_reach; /**< Samples either side of a beat that its template covers. */
    int from, to;  /**< The samples searched; `from` is at the start of a frame. */

    ctg_lead_buffer output; /**< Of the filter, in deviations of the noise. */
    ctg_lead_buffer frames; /**< For each frame: the size of a beat, then two leads of scratch. */
    ctg_lead_buffer stack;  /**< A lead for each beat, with its components end to end. */
    ctg_detection *peaks;
} ctg_matcher;

/** Each returns false if memory runs out. */
bool ctg_matcher_init(ctg_matcher *matcher, ctg_error *error);
void ctg_matcher_clear(ctg_matcher *matcher);

/** A first guess: the sequence among the peaks of `sign` times `source`, which has unit power. */
bool ctg_match_peaks(ctg_matcher *matcher, const float *source, float sign,
                     ctg_beat_sequence *sequence, ctg_error *error);

/** Replaces `sequence`. With `follow`, the template changes with time as fast as the noise allows.
 */
bool ctg_match_again(ctg_matcher *matcher, bool follow, ctg_beat_sequence *sequence,
                     ctg_error *error);

/** The size that a beat would have had at a sample, as of the last match. */
float ctg_expected_size(const ctg_matcher *matcher, double at);

#endif
