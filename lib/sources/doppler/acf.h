/* The classic method "acf": autocorrelation of the envelope of Doppler audio's positive peaks. */
#ifndef CTG_DOPPLER_ACF_H
#define CTG_DOPPLER_ACF_H

#include "core/method.h"

/** Used while the analysis's acf_epsilon is NaN. */
#define CTG_ACF_EPSILON 0.25

extern const ctg_method ctg_doppler_acf;

#endif
