/* The spectrum of a span, as the mean over its segments, and the power in its bands. */
#ifndef CTG_HRV_SPECTRUM_H
#define CTG_HRV_SPECTRUM_H

#include "analysis/hrv/periodogram.h"

/** All zeros but for the options and the warnings is ready, once `sum` is open. */
typedef struct {
    const ctg_hrv_options *options;
    ctg_warnings *warnings;
    bool expects_trace;  /**< No warning is given of what every trace lacks. */
    ctg_periodogram sum; /**< The owner closes it. */
    ctg_hrv_spectrum last;
} ctg_spectrum_estimator;

/** Fills the spectral group of `result`, and `estimator->last`. Returns false if memory runs out.
 */
bool ctg_measure_spectrum(ctg_spectrum_estimator *estimator, ctg_nn_series series,
                          ctg_hrv_result *result, ctg_error *error);

#endif
