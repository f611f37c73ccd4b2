#ifndef CTG_CMD_HEAP_H
#define CTG_CMD_HEAP_H

/**
 * Sets glibc's malloc() up for few page faults, which are much of a tool's time, and to reserve
 * little where address space is limited. Call it once, early.
 */
void cli_tune_heap(void);

#endif
