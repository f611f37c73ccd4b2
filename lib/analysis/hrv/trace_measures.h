/* Capacity, entropy and DFA of the rows of a 4 Hz trace, which differ from those of beats. */
#ifndef CTG_HRV_TRACE_MEASURES_H
#define CTG_HRV_TRACE_MEASURES_H

#include "core/field.h"
#include "ctg/hrv.h"

enum { CTG_TRACE_MEASURES = 6 };

/**
 * Measures the rows from `from_s` up to `to_s`, which may be infinite. The lengths in `options`
 * count rows. Returns false if memory runs out.
 */
bool ctg_measure_trace(const ctg_trace *trace, double from_s, double to_s,
                       const ctg_hrv_options *options, ctg_field fields[CTG_TRACE_MEASURES],
                       ctg_warnings *warnings, ctg_error *error);

#endif
