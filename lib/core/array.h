/* Arrays that grow. Header-only, so that formats/ and cmd/ may use it too. */
#ifndef CTG_CORE_ARRAY_H
#define CTG_CORE_ARRAY_H

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "ctg/error.h"

#define CTG_COUNT(array) (sizeof(array) / sizeof((array)[0]))

/** Makes room for `needed` elements in `array`, a pointer variable. False if memory runs out. */
#define CTG_RESERVE(array, capacity, needed, error)                                                \
    ctg_reserve(&(array), &(capacity), needed, sizeof *(array), error)

static inline bool ctg_reserve(void *array_address, size_t *capacity, size_t needed,
                               size_t element_size, ctg_error *error) {
    if (needed <= *capacity)
        return true;
    if (needed > SIZE_MAX / 4 / element_size)
        return CTG_NO_MEMORY(error);
    size_t grown = needed + needed / 2 + 8;
    void *array;
    memcpy(&array, array_address, sizeof array);
    array = realloc(array, grown * element_size);
    if (!array)
        return CTG_NO_MEMORY(error);
    memcpy(array_address, &array, sizeof array);
    *capacity = grown;
    return true;
}

/** Returns `count` zeroed elements, or NULL with `error` filled. A count of 0 is allowed. */
static inline void *ctg_allocate(size_t count, size_t element_size, ctg_error *error) {
    void *memory = calloc(count ? count : 1, element_size);
    if (!memory)
        ctg_error_set(error, 0, "out of memory");
    return memory;
}

/** For qsort(): rising order. The values must not be NaN. */
static inline int ctg_compare_doubles(const void *left, const void *right) {
    double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

static inline size_t ctg_min_size(size_t a, size_t b) {
    return a < b ? a : b;
}

static inline size_t ctg_max_size(size_t a, size_t b) {
    return a > b ? a : b;
}

#endif
