/* How a signal's stored integers map to its physical values. */
#ifndef CTG_FORMATS_EDF_SCALE_H
#define CTG_FORMATS_EDF_SCALE_H

#include <stdbool.h>

/** Two points on the line, as a header gives them. */
typedef struct {
    double physical_min, physical_max, digital_min, digital_max;
} edf_range;

/**
 * The line as a ratio of whole numbers. Its one division rounds once, so that a level such as
 * 140.27 is the same double as in text, whichever two points the header chose.
 */
typedef struct {
    double slope, intercept, divisor;
} edf_scale;

/** Returns false, and the identity, if the points define no line. */
bool edf_scale_of(edf_range range, edf_scale *scale);

static inline double edf_physical(edf_scale scale, double digital) {
    return (scale.slope * digital + scale.intercept) / scale.divisor;
}

/** The least power of ten, up to 1e9, that makes `value` whole; 1 if none does. */
double edf_denominator(double value);

#endif
