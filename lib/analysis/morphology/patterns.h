/* Patterns that last minutes. */
#ifndef CTG_MORPHOLOGY_PATTERNS_H
#define CTG_MORPHOLOGY_PATTERNS_H

#include "analysis/morphology/series.h"
#include "core/array.h"

typedef enum {
    CTG_PATTERN_TACHYCARDIA,
    CTG_PATTERN_BRADYCARDIA,
    CTG_PATTERN_SUSTAINED_FALL,
    CTG_PATTERN_TACHYARRHYTHMIA,
    CTG_PATTERN_SUSPECTED_BLOCK,
    CTG_PATTERN_REDUCED,
    CTG_PATTERN_REDUCED_IN_DECELERATION,
    CTG_PATTERN_INCREASED,
    CTG_PATTERN_SINUSOIDAL,
    CTG_PATTERN_TACHYSYSTOLE,
    CTG_PATTERN_KINDS
} ctg_pattern_kind;

static const struct {
    const char *kind, *type;
} CTG_PATTERN_NAMES[] = {
    [CTG_PATTERN_TACHYCARDIA] = {"tachycardia", NULL},
    [CTG_PATTERN_BRADYCARDIA] = {"bradycardia", NULL},
    [CTG_PATTERN_SUSTAINED_FALL] = {"sustained_fall", NULL},
    [CTG_PATTERN_TACHYARRHYTHMIA] = {"tachyarrhythmia", NULL},
    [CTG_PATTERN_SUSPECTED_BLOCK] = {"suspected_block", "halving"},
    [CTG_PATTERN_REDUCED] = {"reduced_variability", "baseline"},
    [CTG_PATTERN_REDUCED_IN_DECELERATION] = {"reduced_variability", "deceleration"},
    [CTG_PATTERN_INCREASED] = {"increased_variability", NULL},
    [CTG_PATTERN_SINUSOIDAL] = {"sinusoidal", NULL},
    [CTG_PATTERN_TACHYSYSTOLE] = {"tachysystole", NULL},
};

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
