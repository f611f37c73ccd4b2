/* The measures that need only a series. Each fills its members of `result`, or warns why not. */
#ifndef CTG_HRV_MEASURES_H
#define CTG_HRV_MEASURES_H

#include "analysis/hrv/nn_series.h"

enum { CTG_MAX_ENTROPY_LENGTH = 10, CTG_MAX_CAPACITY_BEATS = 200 };

/** The count, mean, spread and range of intervals, and the differences of adjacent ones. */
void ctg_measure_time_domain(ctg_nn_series series, ctg_hrv_result *result, ctg_warnings *warnings);

/** The mean and range of a trace's rates. */
void ctg_measure_rates(ctg_nn_series rows, ctg_hrv_result *result);

void ctg_measure_poincare(ctg_nn_series series, ctg_hrv_result *result, ctg_warnings *warnings);
void ctg_measure_dfa(ctg_nn_series series, ctg_hrv_result *result, ctg_warnings *warnings);
void ctg_measure_capacity(ctg_nn_series series, const ctg_hrv_options *options,
                          ctg_hrv_result *result, ctg_warnings *warnings);

/** Returns false if memory runs out. */
bool ctg_measure_entropy(ctg_nn_series series, const ctg_hrv_options *options,
                         ctg_hrv_result *result, ctg_warnings *warnings, ctg_error *error);

#endif
