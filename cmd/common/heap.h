#ifndef CTG_CMD_HEAP_H
#define CTG_CMD_HEAP_H

/** Sets malloc() up for few page faults, which are much of a tool's time. Call it once, early. */
void cli_tune_heap(void);

#endif
