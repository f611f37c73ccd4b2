#include "core/ordered.h"

#include <pthread.h>

#include "core/array.h"
#include "core/c_locale.h"
#include "core/thread.h"

/* Enough that one long input does not idle the other threads, and few enough to keep open. */
enum { WAITING_PER_THREAD = 16, MAX_WAITING = 256 };

typedef struct {
    const ctg_ordered *plan;
    char *parts; /* Index i uses slot i % slot_count. */
    size_t slot_count;

    pthread_mutex_t lock; /* Guards the rest, and is never held during a call to the plan. */
    pthread_cond_t slot_freed;
    bool is_ready[MAX_WAITING];
    size_t next_to_make, next_to_deliver;
    bool is_delivering, is_stopped;
} queue;

static void *part_of(const queue *state, size_t index) {
    return state->parts + index % state->slot_count * state->plan->part_size;
}

static void deliver_ready(queue *state) {
    const ctg_ordered *plan = state->plan;
    state->is_delivering = true;
    while (state->is_ready[state->next_to_deliver % state->slot_count]) {
        size_t index = state->next_to_deliver;
        pthread_mutex_unlock(&state->lock);
        bool goes_on = plan->deliver(plan->context, index, part_of(state, index));
        memset(part_of(state, index), 0, plan->part_size);
        pthread_mutex_lock(&state->lock);
        state->is_ready[index % state->slot_count] = false;
        state->next_to_deliver++;
        state->is_stopped |= !goes_on;
        pthread_cond_broadcast(&state->slot_freed);
    }
    state->is_delivering = false;
}

static void *work(void *argument) {
    ctg_saved_locale saved = ctg_enter_c_locale();
    queue *state = argument;
    const ctg_ordered *plan = state->plan;
    pthread_mutex_lock(&state->lock);
    while (state->next_to_make < plan->count && !state->is_stopped) {
        if (state->next_to_make == state->next_to_deliver + state->slot_count) {
            pthread_cond_wait(&state->slot_freed, &state->lock);
            continue;
        }
        size_t index = state->next_to_make++;
        pthread_mutex_unlock(&state->lock);
        plan->make(plan->context, index, part_of(state, index));
        pthread_mutex_lock(&state->lock);
        state->is_ready[index % state->slot_count] = true;
        if (!state->is_delivering)
            deliver_ready(state);
    }
    pthread_mutex_unlock(&state->lock);
    ctg_leave_c_locale(saved);
    return NULL;
}

bool ctg_run_ordered(const ctg_ordered *plan, ctg_error *error) {
    queue state = {
        .plan = plan,
        .slot_count = ctg_min_size(WAITING_PER_THREAD * plan->thread_count, MAX_WAITING),
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .slot_freed = PTHREAD_COND_INITIALIZER,
    };
    state.parts = ctg_allocate(state.slot_count, plan->part_size, error);
    pthread_t *threads = ctg_allocate(plan->thread_count, sizeof *threads, error);
    bool can_run = state.parts && threads;
    if (can_run) {
        size_t started = 0;
        while (started + 1 < plan->thread_count &&
               ctg_start_thread(&threads[started], work, &state))
            started++;
        work(&state);
        while (started > 0)
            pthread_join(threads[--started], NULL);
    }
    free(state.parts);
    free(threads);
    return can_run;
}
