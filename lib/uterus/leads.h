/* Reads a recording once for both its uterine leads and its heart rate. */
#ifndef CTG_UTERUS_LEADS_H
#define CTG_UTERUS_LEADS_H

#include "ctg/pipeline.h"
#include "uterus/ehg.h"

/**
 * As ctg_derive(), with the choice of channels that ctg_derive_morphology() describes. Sets
 * `leads`, which the caller frees even after a failure.
 */
bool ctg_derive_with_leads(ctg_record *record, const ctg_analysis *analysis, unsigned wanted,
                           ctg_ehg **leads, ctg_error *error);

#endif
