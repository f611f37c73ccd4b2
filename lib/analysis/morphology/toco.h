/* Contractions from a toco of one value a second, on the usual scale of 0 to 100 or in mmHg. */
#ifndef CTG_MORPHOLOGY_TOCO_H
#define CTG_MORPHOLOGY_TOCO_H

#include "analysis/morphology/event_candidates.h"

/** Adds every rise above the resting tone that may be a contraction, with its features. */
bool ctg_toco_candidates(const double *toco, size_t count, ctg_deflections *deflections,
                         ctg_error *error);

/**
 * Fills an empty list with the contractions, and sets `has_signal` for each second: false where the
 * toco is missing, or as flat as when its belt is off. Returns false if memory runs out.
 */
bool ctg_toco_contractions(const double *toco, size_t count, bool *has_signal,
                           ctg_deflections *contractions, ctg_error *error);

#endif
