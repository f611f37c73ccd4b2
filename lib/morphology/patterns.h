/* Patterns that last minutes. */
#ifndef CTG_MORPHOLOGY_PATTERNS_H
#define CTG_MORPHOLOGY_PATTERNS_H

#include "core/array.h"
#include "morphology/series.h"

typedef enum {
    CTG_PATTERN_TACHYCARDIA,
    CTG_PATTERN_BRADYCARDIA,
    CTG_PATTERN_REDUCED,
    CTG_PATTERN_REDUCED_IN_DECELERATION,
    CTG_PATTERN_INCREASED,
    CTG_PATTERN_SINUSOIDAL,
    CTG_PATTERN_TACHYSYSTOLE,
} ctg_pattern_kind;

typedef struct {
    ctg_pattern_kind kind;
    ctg_span span;
    double amplitude_bpm, rate_bpm; /**< NaN where they do not apply. */
} ctg_pattern;

/** All zeros is empty; free `items`. */
typedef struct {
    ctg_pattern *items;
    size_t count, capacity;
} ctg_patterns;

static inline bool ctg_patterns_add(ctg_patterns *patterns, ctg_pattern pattern, ctg_error *error) {
    if (!CTG_RESERVE(patterns->items, patterns->capacity, patterns->count + 1, error))
        return false;
    patterns->items[patterns->count++] = pattern;
    return true;
}

#endif
