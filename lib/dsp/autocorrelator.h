/* The classic autocorrelation estimate of a period, for any periodic signal. */
#ifndef CTG_DSP_AUTOCORRELATOR_H
#define CTG_DSP_AUTOCORRELATOR_H

#include "ctg/error.h"
#include "dsp/period.h"

typedef struct {
    size_t shortest; /**< Period in samples; also the least spacing of peaks. */
    size_t longest;  /**< Period in samples; also the window and the last lag. */
    double epsilon;  /**< A peak reaches (1 - epsilon) times r(1). */
} ctg_autocorrelator_options;

typedef struct ctg_autocorrelator ctg_autocorrelator;

/** Returns NULL if an option is out of range or memory runs out. */
ctg_autocorrelator *ctg_autocorrelator_new(const ctg_autocorrelator_options *options,
                                           ctg_error *error);
void ctg_autocorrelator_free(ctg_autocorrelator *acf);

/** Takes the next sample. After NaN the estimator starts afresh. */
void ctg_autocorrelator_push(ctg_autocorrelator *acf, double sample);

/** r(0) to r(longest) over the latest window, valid until the next push. */
const double *ctg_autocorrelator_sums(ctg_autocorrelator *acf);

/** There is none until a window and a period have come, or if r has no peak. */
ctg_period ctg_autocorrelator_period(ctg_autocorrelator *acf);

/** How many samples before the latest one lies the time that the period describes. */
double ctg_autocorrelator_delay(const ctg_autocorrelator *acf);

/** The period that the peaks of r(0) to r(last_lag) give, in samples; NaN if there is no peak. */
double ctg_period_of_peaks(const double *r, size_t last_lag,
                           const ctg_autocorrelator_options *options);

#endif
