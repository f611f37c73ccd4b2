/* What a beat can be used for, from the quality of the beats around it. */
#ifndef CTG_RHYTHM_RELIABILITY_H
#define CTG_RHYTHM_RELIABILITY_H

#include "analysis/rhythm/rr_window.h"

/** Qualities. Set on real abdominal ECG, direct ECG and heart sounds, and on simulated Doppler. */
#define CTG_FAIR_QUALITY 0.7
#define CTG_GOOD_QUALITY 0.8

typedef enum { CTG_RELIABLE, CTG_RELIABLE_FOR_RATE, CTG_UNRELIABLE } ctg_reliability;

/** Of the window's own beat. Beats that have no quality are reliable. */
ctg_reliability ctg_beat_reliability(const ctg_rr_window *window);

#endif
