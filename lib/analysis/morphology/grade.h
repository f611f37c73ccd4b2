/* An estimate of how obstetricians would grade half an hour of labour. */
#ifndef CTG_MORPHOLOGY_GRADE_H
#define CTG_MORPHOLOGY_GRADE_H

#include "analysis/morphology/additive_model.h"
#include "analysis/morphology/fhr_morphology.h"

/** Fills the terms of `span`, each 0 or more. Returns false if it has too little signal. */
bool ctg_grade_terms(const ctg_fhr_morphology *fhr, ctg_span span, double terms[CTG_GRADE_TERMS]);

/** Sets the grade's members of `assessment`, whose `figo` is set. Seconds count from `origin_s`. */
void ctg_grade(const ctg_fhr_morphology *fhr, ctg_span window, double origin_s,
               ctg_assessment *assessment);

#endif
