/* Beats and rate of a periodic wave, from the steepest rise in each cycle. */
#ifndef CTG_PULSE_UPSTROKE_H
#define CTG_PULSE_UPSTROKE_H

#include "core/method.h"

extern const ctg_method ctg_pulse_upstroke;

#endif
