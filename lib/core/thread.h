/* Starts a thread with a stack of a known size. The default is 512 KiB on macOS, which is too
 * small. */
#ifndef CTG_CORE_THREAD_H
#define CTG_CORE_THREAD_H

#include <pthread.h>
#include <stdbool.h>

/** Returns false if the thread cannot be started. Join it with pthread_join(). */
bool ctg_start_thread(pthread_t *thread, void *(*work)(void *argument), void *argument);

#endif
