/* A ring buffer: the latest items of a stream, addressed by their index from its start. */
#ifndef CTG_DSP_RING_H
#define CTG_DSP_RING_H

#include <stdint.h>

#include "core/array.h"

/**
 * Where the items are in an array that its user holds, with its own type. Each is stored twice, one
 * capacity apart, so that any stretch is contiguous.
 */
typedef struct {
    int64_t capacity; /**< A power of two. */
    int64_t count;    /**< How many items have been added. */
} ctg_ring;

/** Returns a zeroed array that keeps at least `length` items of `size` bytes, or NULL. */
static inline void *ctg_ring_new(ctg_ring *ring, int64_t length, size_t size, ctg_error *error) {
    *ring = (ctg_ring){.capacity = 1};
    while (ring->capacity < length)
        ring->capacity *= 2;
    return ctg_allocate(2 * (size_t)ring->capacity, size, error);
}

/** Where in the array the items from `index` on begin. */
static inline size_t ctg_ring_slot(const ctg_ring *ring, int64_t index) {
    return (size_t)(index & (ring->capacity - 1));
}

static inline void ctg_ring_add(ctg_ring *ring, void *items, const void *item, size_t size) {
    size_t slot = ctg_ring_slot(ring, ring->count++);
    memcpy((char *)items + slot * size, item, size);
    memcpy((char *)items + (slot + (size_t)ring->capacity) * size, item, size);
}

#endif
