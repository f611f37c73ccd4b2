#ifndef CTG_PIPELINE_ANALYSIS_H
#define CTG_PIPELINE_ANALYSIS_H

#include "core/method.h"

/** Returns `analysis` with the range of rates and the gate decided for `method`. */
ctg_analysis ctg_analysis_settled(const ctg_analysis *analysis, const ctg_method *method);

#endif
