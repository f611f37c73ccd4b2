/* Runs independent tasks on several threads. */
#ifndef CTG_CORE_PARALLEL_H
#define CTG_CORE_PARALLEL_H

#include <stddef.h>

/**
 * Calls `task` once for each index below `count`, on up to `threads` threads of which the caller's
 * is one, and returns when all are done. A thread that cannot start leaves its share to the others.
 */
void ctg_parallel_for(size_t count, int threads, void (*task)(void *context, size_t index),
                      void *context);

#endif
