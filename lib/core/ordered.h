/* Makes things on several threads, and delivers them in order. */
#ifndef CTG_CORE_ORDERED_H
#define CTG_CORE_ORDERED_H

#include "ctg/error.h"

typedef struct {
    size_t count, thread_count;
    size_t part_size; /**< Bytes of what make() hands to deliver(); they start as zeros. */
    void *context;

    /** Runs on several threads at once. */
    void (*make)(void *context, size_t index, void *part);

    /**
     * Runs on one thread at a time, in order, for every part that was made, while the others go on
     * making. Returns false if no more are to be begun.
     */
    bool (*deliver)(void *context, size_t index, void *part);
} ctg_ordered;

/** Only a few parts a thread wait for delivery at any time. False if memory runs out. */
bool ctg_run_ordered(const ctg_ordered *plan, ctg_error *error);

#endif
