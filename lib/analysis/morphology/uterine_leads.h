/* Reads a recording once for both its uterine leads and its heart rate. */
#ifndef CTG_MORPHOLOGY_UTERINE_LEADS_H
#define CTG_MORPHOLOGY_UTERINE_LEADS_H

#include "analysis/morphology/ehg.h"
#include "ctg/pipeline.h"

/**
 * As ctg_derive(), with the choice of channels that ctg_derive_morphology() describes. Sets
 * `leads`, which the caller frees even after a failure.
 */
bool ctg_derive_with_leads(ctg_record *record, const ctg_analysis *analysis, unsigned wanted,
                           ctg_ehg **leads, ctg_error *error);

#endif
