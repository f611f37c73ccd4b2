/* The power spectrum of one segment of intervals: detrended, tapered, and in ms² per Hz. */
#ifndef CTG_HRV_PERIODOGRAM_H
#define CTG_HRV_PERIODOGRAM_H

#include "analysis/hrv/nn_series.h"
#include "dsp/fft.h"

#define CTG_SPECTRUM_TOP_HZ (CTG_TRACE_HZ / 2)

/** Room to work in, and a sum of spectra from 0 Hz to the top. All zeros is closed. */
typedef struct {
    double *density;
    size_t count;
    double step_hz;
    bool is_trace; /**< Each interval stands for a row of a trace. */

    ctg_fft even, fine;
    ctg_complex *doubled;
    double *knot_s, *knot_ms; /**< A spline's knots, or the steps that Lomb's method fits. */
    size_t knot_s_capacity, knot_ms_capacity;
} ctg_periodogram;

/** For segments of up to `segment_s`. Returns false if memory runs out; close it even so. */
bool ctg_periodogram_open(ctg_periodogram *sum, double segment_s, bool is_trace, ctg_error *error);
void ctg_periodogram_close(ctg_periodogram *sum);

/**
 * Each adds `weight` times the spectrum of at least three intervals, which come `spacing_s` apart
 * on average where there is no gap. Each returns false if memory runs out.
 */
bool ctg_add_welch(ctg_periodogram *sum, ctg_nn_series segment, double spacing_s, double weight,
                   ctg_error *error);
bool ctg_add_lomb(ctg_periodogram *sum, ctg_nn_series segment, double spacing_s, double weight,
                  ctg_error *error);

#endif
