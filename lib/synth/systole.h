/* How the length of systole follows the rate, in the sounds that a heart makes. */
#ifndef CTG_SYNTH_SYSTOLE_H
#define CTG_SYNTH_SYSTOLE_H

#include <math.h>

typedef struct {
    double usual_interval_s, usual_systole_s;
} ctg_cycle_timing;

/**
 * How many times its usual length systole is in a beat of `interval_s`. It lengthens with the root
 * of the interval (Bazett), unless `held_s` is above 0 and sets it. Either way it fits the
 * interval.
 */
static inline double ctg_systole_stretch(ctg_cycle_timing timing, double held_s,
                                         double interval_s) {
    double relative = interval_s / timing.usual_interval_s;
    return held_s > 0 ? fmin(held_s, 0.55 * interval_s) / timing.usual_systole_s
                      : fmin(sqrt(relative), 1.1 * relative);
}

#endif
