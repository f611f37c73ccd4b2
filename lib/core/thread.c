#include "core/thread.h"

#include <sys/resource.h>

enum { STACK_BYTES = 8 << 20, SMALL_STACK_BYTES = 2 << 20 };

bool ctg_start_thread(pthread_t *thread, void *(*work)(void *argument), void *argument) {
    /* Under `ulimit -v`, as cluster schedulers set it, a stack counts whole, used or not. */
    struct rlimit limit;
    bool is_limited = getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
    size_t stack_bytes = is_limited ? SMALL_STACK_BYTES : STACK_BYTES;
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0)
        return false;
    bool has_started = pthread_attr_setstacksize(&attributes, stack_bytes) == 0 &&
                       pthread_create(thread, &attributes, work, argument) == 0;
    pthread_attr_destroy(&attributes);
    return has_started;
}
