/* From one column of a trace to its morphology. */
#ifndef CTG_MORPHOLOGY_FHR_ANALYSIS_H
#define CTG_MORPHOLOGY_FHR_ANALYSIS_H

#include "analysis/morphology/fhr_morphology.h"

/** Fills `fhr`, which is all zeros, from a trace's column. `uterus` must outlive it. */
bool ctg_analyse_fhr(ctg_rate_column column, const ctg_uterus *uterus,
                     const ctg_morphology_options *options, ctg_fhr_morphology *fhr,
                     ctg_error *error);

#endif
