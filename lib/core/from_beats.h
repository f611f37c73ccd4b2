/* A trace from beats: each row has the rate of the interval that it falls in. */
#ifndef CTG_CORE_FROM_BEATS_H
#define CTG_CORE_FROM_BEATS_H

#include "ctg/beats.h"
#include "ctg/trace.h"

/**
 * Appends the rows before `beat`, from row `*next_row`, and advances that. Rows that the beat's
 * interval does not cover are lost.
 */
bool ctg_trace_up_to_beat(ctg_trace *trace, size_t *next_row, const ctg_beat *beat,
                          ctg_error *error);

#endif
