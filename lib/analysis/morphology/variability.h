/* The bandwidth of the rate, and the patterns of too little, too much and too regular. */
#ifndef CTG_MORPHOLOGY_VARIABILITY_H
#define CTG_MORPHOLOGY_VARIABILITY_H

#include "analysis/morphology/fhr_morphology.h"

enum { CTG_REDUCED_BPM = 5, CTG_INCREASED_BPM = 25, CTG_SHORTEST_PATTERN_MINUTES = 10 };

/** Fills the bandwidths of a rate that has its decelerations, and adds to its patterns. */
bool ctg_find_variability(ctg_fhr_morphology *fhr, ctg_error *error);

/** The median bandwidth of the minutes whose middles lie in `span`; NaN with under two known. */
double ctg_variability_in(const ctg_fhr_morphology *fhr, ctg_span span);

/**
 * The mean change of the pulse interval, in ms, between successive 4 s outside decelerations. It
 * approximates the short-term variation of Dawes and Redman. NaN with under two minutes of these.
 */
double ctg_short_term_variation_in(const ctg_fhr_morphology *fhr, ctg_span span);

#endif
