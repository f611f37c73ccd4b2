/* Finds a heart of unknown shape: many first guesses, of which the best few are refined. */
#ifndef CTG_ABDOMINAL_TEMPLATE_SEARCH_H
#define CTG_ABDOMINAL_TEMPLATE_SEARCH_H

#include "sources/abdominal/matched_filter.h"

enum { CTG_SEARCH_RESULTS = 3 };

/**
 * Fills `found` with CTG_SEARCH_RESULTS sequences that start from the peaks of a lead of `sources`,
 * each of unit power. The first is the best, and spans that it leaves empty are searched afresh, as
 * a heart may have turned. The others are rougher, and may be empty. False if memory runs out.
 */
bool ctg_search_template(ctg_matched_filter *filter, const ctg_lead_buffer *sources,
                         ctg_beat_sequence *found, ctg_error *error);

/** Fills one sequence, with the heart that some beats of `seed` show. False if memory runs out. */
bool ctg_refine_template(ctg_matched_filter *filter, const ctg_beat_sequence *seed,
                         ctg_beat_sequence *found, ctg_error *error);

/** Divides each lead by its root mean square over about `reach_s` either way. */
bool ctg_normalise_power(ctg_lead_buffer *buffer, double reach_s, ctg_error *error);

/** Shifts the beats so that they mark the middle of the QRS complex's energy in `signal`. */
void ctg_centre_beats(ctg_beat_sequence *sequence, const ctg_lead_buffer *signal);

#endif
