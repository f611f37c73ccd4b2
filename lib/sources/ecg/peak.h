/* The classic detector for a direct lead: high-pass, rectify, threshold, hold off. */
#ifndef CTG_ECG_PEAK_H
#define CTG_ECG_PEAK_H

#include "core/method.h"

extern const ctg_method ctg_ecg_peak;

#endif
