/* The classic autocorrelation method on a periodic wave. */
#ifndef CTG_PULSE_ACF_H
#define CTG_PULSE_ACF_H

#include "core/method.h"

extern const ctg_method ctg_pulse_acf;

#endif
