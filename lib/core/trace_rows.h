/* From a time to a row of a trace. */
#ifndef CTG_CORE_TRACE_ROWS_H
#define CTG_CORE_TRACE_ROWS_H

#include <math.h>

#include "ctg/trace.h"

/** How many rows lie before `time_s`, which may be infinite. */
static inline size_t ctg_rows_before(const ctg_trace *trace, double time_s) {
    double rows = ceil((time_s - trace->start_s) * CTG_TRACE_HZ - 1e-6);
    return (size_t)fmin(fmax(rows, 0), (double)trace->count);
}

#endif
