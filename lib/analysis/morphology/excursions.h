/* Accelerations and decelerations. */
#ifndef CTG_MORPHOLOGY_EXCURSIONS_H
#define CTG_MORPHOLOGY_EXCURSIONS_H

#include "analysis/morphology/event_candidates.h"
#include "ctg/morphology.h"

/** A fall that takes this long is gradual, and otherwise abrupt. */
enum { CTG_GRADUAL_S = 30 };

typedef struct {
    const double *bpm, *baseline_bpm; /**< A value a second. */
    size_t count;
    double sign;  /**< 1 for accelerations, -1 for decelerations. */
    double scale; /**< Of the guidelines' 15 bpm and 15 s: 1, or 2/3 for 10 and 10. */
    ctg_event_method method;
} ctg_excursion_search;

/** Adds every departure from the baseline that may be an event, with its features. */
bool ctg_find_excursion_candidates(const ctg_excursion_search *search, ctg_deflections *deflections,
                                   ctg_error *error);

/** Fills an empty list with the candidates that the method accepts. */
bool ctg_find_excursions(const ctg_excursion_search *search, ctg_deflections *deflections,
                         ctg_error *error);

#endif
