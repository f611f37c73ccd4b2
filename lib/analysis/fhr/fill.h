/* Bridges the short gaps of a trace by linear interpolation. */
#ifndef CTG_FHR_FILL_H
#define CTG_FHR_FILL_H

#include "ctg/trace.h"

/**
 * Gives `fhr_bpm` a value in each gap of at most `longest_s` that has a rate on both sides. The
 * rows keep their status, so the trace is then fit only for writing. Returns 1 for each row that it
 * filled and 0 for the others, which the caller frees; or NULL if memory runs out.
 */
double *ctg_fill_gaps(ctg_trace *trace, double longest_s, ctg_error *error);

#endif
