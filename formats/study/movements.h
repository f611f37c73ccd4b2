/* Fetal movements as the sides of a comparison: found in a recording, or marked by the mother. */
#ifndef CTG_FORMATS_STUDY_MOVEMENTS_H
#define CTG_FORMATS_STUDY_MOVEMENTS_H

#include "formats/study/side.h"

/** Whether a loaded reference is a list of presses or movements, for a test to be searched for. */
bool ctg_lists_movements(const ctg_side *reference, const ctg_compare_settings *settings);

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
