/* Who is told of warnings, of the inputs that fail, and of progress, while a run goes on. */
#ifndef CTG_CORE_OBSERVER_H
#define CTG_CORE_OBSERVER_H

#include "ctg/error.h"

typedef struct ctg_observer ctg_observer;

/** The first member of each kind of observer. A `place` is a path, "-" or NULL. */
struct ctg_observer {
    void (*warn)(ctg_observer *observer, const char *place, const char *message);
    void (*fail)(ctg_observer *observer, const char *place, const ctg_error *error);
    /** Is called with 0 done at the start, and with all done at the end. May be NULL. */
    void (*progress)(ctg_observer *observer, size_t done, size_t total);
};

/** Returns false, for the caller to return. */
static inline bool ctg_report_error(ctg_observer *observer, const char *place,
                                    const ctg_error *error) {
    observer->fail(observer, place, error);
    return false;
}

/** Reports the warnings from `*shown` on, and advances that. `shown` may be NULL. */
static inline void ctg_report_warnings(ctg_observer *observer, const char *place,
                                       const ctg_warnings *warnings, size_t *shown) {
    size_t first = shown ? *shown : 0;
    for (size_t i = first; i < warnings->count; i++)
        observer->warn(observer, place, warnings->messages[i]);
    if (warnings->dropped && first < warnings->count)
        observer->warn(observer, place, "further warnings are left out");
    if (shown)
        *shown = warnings->count;
}

#endif
