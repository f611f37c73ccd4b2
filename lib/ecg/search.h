/* Finds a heart of unknown shape: many first guesses, of which the best few are refined. */
#ifndef CTG_ECG_SEARCH_H
#define CTG_ECG_SEARCH_H

#include "ecg/matcher.h"

/**
 * Fills `sequence` with the best that starts from the peaks of a lead of `guides`, each of unit
 * power. Spans that it leaves empty are searched afresh, as a heart may have turned. False if
 * memory runs out.
 */
bool ctg_search(ctg_matcher *matcher, const ctg_lead_buffer *guides, ctg_beat_sequence *sequence,
                ctg_error *error);

/** Divides each lead by its root mean square over about `reach_s` either way. */
bool ctg_level(ctg_lead_buffer *buffer, double reach_s, ctg_error *error);

/** Shifts the beats so that they mark the middle of the QRS complex's energy in `signal`. */
void ctg_centre(ctg_beat_sequence *sequence, const ctg_lead_buffer *signal);

#endif
