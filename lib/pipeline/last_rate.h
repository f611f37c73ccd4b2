/* Where the fetal rate of a record ends, since files are often padded after it. */
#ifndef CTG_PIPELINE_LAST_RATE_H
#define CTG_PIPELINE_LAST_RATE_H

#include "ctg/pipeline.h"

typedef struct {
    double rate_s; /**< The end of the last row with a fetal rate, rejected or not; NaN if none. */
    double data_s; /**< The end of the last row. */
} ctg_trace_ends;

/**
 * Finds both within the time that `analysis` chooses. It uses the record up, and holds none of a
 * recording. Returns false if the record gives no trace.
 */
bool ctg_find_trace_ends(ctg_record *record, const ctg_analysis *analysis, ctg_trace_ends *ends,
                         ctg_error *error);

#endif
