/* Fetal movements as the sides of a comparison: found in a recording, or marked by the mother. */
#ifndef CTG_FORMATS_STUDY_MOVEMENTS_H
#define CTG_FORMATS_STUDY_MOVEMENTS_H

#include "formats/study/side.h"

/** Whether a source is one that shows movement, and no heart. `source` may be NULL. */
bool ctg_is_movement_only_source(const char *source);

/** Whether the options ask for movements. */
bool ctg_asks_for_movements(const ctg_compare_settings *settings, const ctg_side_options *reference,
                            const ctg_side_options *test);

/** Whether a loaded reference is a list of presses or movements, for a test to be searched for. */
bool ctg_lists_movements(const ctg_side *reference, const ctg_compare_settings *settings);

/** Replaces the record's events by the movements that ctg-movement finds in it by default. */
bool ctg_find_movements(ctg_record *record, ctg_analysis analysis, ctg_error *error);

/**
 * Leaves in `events` what is compared of a side: its movements, or the first press of each run.
 * Clear them even if it fails.
 */
bool ctg_movements_to_compare(const ctg_side *side, const ctg_compare_settings *settings,
                              ctg_events *events, ctg_error *error);

/** Lets presses match though they are up to `late_s` late. Returns whether there are any. */
bool ctg_allow_late_presses(ctg_events *reference, ctg_events *test, double late_s,
                            ctg_agreement_options *options);

#endif
