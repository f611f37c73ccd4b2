/* The check of an option's range. */
#ifndef CTG_CORE_RANGE_H
#define CTG_CORE_RANGE_H

#include "ctg/error.h"

/** Returns false, naming the quantity, unless `value` is from `low` to `high`. */
static inline bool ctg_in_range(const char *name, double value, double low, double high,
                                ctg_error *error) {
    return (value >= low && value <= high) ||
           CTG_FAIL(error, "%s is %g; it must be from %g to %g", name, value, low, high);
}

#endif
