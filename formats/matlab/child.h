/* Runs a function in a child process that prints nothing and whose crash harms nothing. */
#ifndef CTG_FORMATS_MATLAB_CHILD_H
#define CTG_FORMATS_MATLAB_CHILD_H

#include "ctg/error.h"

/**
 * Waits for `work` to end, in whatever way, or to use up `cpu_s`. It may be started more than once.
 * Returns false only if no process can be started.
 */
bool mat_run_in_child(void (*work)(void *state), void *state, long cpu_s, ctg_error *error);

#endif
