#include "core/parallel.h"

#include <stdatomic.h>

#include "core/thread.h"

enum { MAX_HELPERS = 63 };

typedef struct {
    void (*task)(void *context, size_t index);
    void *context;
    size_t count;
    atomic_size_t next;
} task_list;

static void *take_tasks(void *argument) {
    task_list *list = argument;
    size_t index;
    while ((index = atomic_fetch_add(&list->next, 1)) < list->count)
        list->task(list->context, index);
    return NULL;
}

void ctg_parallel_for(size_t count, int threads, void (*task)(void *context, size_t index),
                      void *context) {
    task_list list = {task, context, count, 0};
    pthread_t helpers[MAX_HELPERS];
    int started = 0;
    while (started < MAX_HELPERS && started + 1 < threads && (size_t)started + 1 < count &&
           ctg_start_thread(&helpers[started], take_tasks, &list))
        started++;
    take_tasks(&list);
    while (started > 0)
        pthread_join(helpers[--started], NULL);
}
