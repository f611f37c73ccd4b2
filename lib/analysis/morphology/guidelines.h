/* FIGO 2015, NICHD 2008 and the non-stress test, each as rules of which the first met decides. */
#ifndef CTG_MORPHOLOGY_GUIDELINES_H
#define CTG_MORPHOLOGY_GUIDELINES_H

#include "analysis/morphology/guideline_criteria.h"

/** Sets the three verdicts and the lists of rules. The criteria's seconds count from `origin_s`. */
void ctg_apply_guidelines(const ctg_criteria *criteria, double origin_s,
                          ctg_assessment *assessment);

#endif
