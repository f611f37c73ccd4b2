#include "formats/edf/scale.h"

#include <math.h>

/* Within these, no product overflows. */
static const double MAX_PHYSICAL = 1e100, MAX_DIGITAL = 1e10;

double edf_denominator(double value) {
    for (long power = 1; power <= 1000000000; power *= 10)
        if (round(value * (double)power) / (double)power == value)
            return (double)power;
    return 1;
}

static double whole_if_near(double value) {
    return fabs(value - round(value)) <= 1e-15 * fabs(value) ? round(value) : value;
}

bool edf_scale_of(edf_range range, edf_scale *scale) {
    *scale = (edf_scale){1, 0, 1};
    double steps = range.digital_max - range.digital_min;
    if (!(fabs(range.physical_min) + fabs(range.physical_max) <= MAX_PHYSICAL &&
          fabs(range.digital_min) + fabs(range.digital_max) <= MAX_DIGITAL && fabs(steps) >= 1) ||
        range.physical_min == range.physical_max)
        return false;
    double power = fmax(edf_denominator(range.physical_min), edf_denominator(range.physical_max));
    double low = whole_if_near(range.physical_min * power);
    double high = whole_if_near(range.physical_max * power);
    *scale =
        (edf_scale){high - low, low * range.digital_max - high * range.digital_min, steps * power};
    return true;
}
