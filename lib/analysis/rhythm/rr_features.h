/* The networks' inputs that come from the intervals around a beat. */
#ifndef CTG_RHYTHM_RR_FEATURES_H
#define CTG_RHYTHM_RR_FEATURES_H

#include "analysis/rhythm/rr_window.h"

enum { CTG_RR_WINDOW_FEATURES = 44 };
/** Added to a spread of logarithms of intervals, so that a perfectly steady heart has one. */
#define CTG_LEAST_SPREAD 0.004

/** Writes CTG_RR_WINDOW_FEATURES values, which depend on ratios of intervals alone. */
void ctg_rr_window_features(const ctg_rr_window *window, float *input);

/** Each brings a difference of logarithms of intervals, or a spread of them, to a range near 0.
 * What is missing gives 0. */
float ctg_deviation_feature(double deviation);
float ctg_relative_deviation_feature(double deviation, double spread);
float ctg_spread_feature(double spread);

#endif
