#include "agreement/correlogram.h"

#include <complex.h>
#include <fftw3.h>
#include <limits.h>
#include <math.h>

typedef struct {
    size_t size;
    double *samples;
    fftw_complex *spectrum, *other;
    fftw_plan forward, back;
} transform;

typedef struct {
    const double *values;
    size_t count;
} stretch;

/* Transforms a power of the values, in which a gap is 0. */
static void transform_power(const transform *fft, stretch from, int power, fftw_complex *spectrum) {
    for (size_t i = 0; i < fft->size; i++) {
        double value = i < from.count ? from.values[i] : NAN;
        fft->samples[i] = isnan(value) ? 0 : power == 0 ? 1 : power == 1 ? value : value * value;
    }
    fftw_execute_dft_r2c(fft->forward, fft->samples, spectrum);
}

static void correlate(const transform *fft, stretch x, int x_power, stretch y, int y_power) {
    transform_power(fft, x, x_power, fft->other);
    transform_power(fft, y, y_power, fft->spectrum);
    for (size_t k = 0; k <= fft->size / 2; k++)
        fft->spectrum[k] *= conj(fft->other[k]) / (double)fft->size;
    fftw_execute(fft->back);
}

static void fill_sums(const transform *fft, stretch x, stretch y, size_t lags, ctg_lag_sums *sums) {
    correlate(fft, x, 0, y, 0);
    for (size_t lag = 0; lag < lags; lag++)
        sums[lag].count = (float)round(fft->samples[lag]);
    correlate(fft, x, 2, y, 0);
    for (size_t lag = 0; lag < lags; lag++)
        sums[lag].xx = (float)fft->samples[lag];
    correlate(fft, x, 0, y, 2);
    for (size_t lag = 0; lag < lags; lag++)
        sums[lag].yy = (float)fft->samples[lag];
    correlate(fft, x, 1, y, 1);
    for (size_t lag = 0; lag < lags; lag++)
        sums[lag].xy = (float)fft->samples[lag];
}

bool ctg_correlogram(const double *x, size_t count, const double *y, size_t lags,
                     ctg_lag_sums *sums, ctg_error *error) {
    transform fft = {.size = 2};
    while (fft.size < count + lags)
        fft.size *= 2;
    fft.samples = fftw_alloc_real(fft.size);
    fft.spectrum = fftw_alloc_complex(fft.size / 2 + 1);
    fft.other = fftw_alloc_complex(fft.size / 2 + 1);
    fftw_make_planner_thread_safe();
    if (fft.samples && fft.spectrum && fft.other && fft.size <= INT_MAX) {
        /* Vector code is chosen by processor, and would make the last digits depend on it. */
        unsigned flags = FFTW_ESTIMATE | FFTW_NO_SIMD;
        fft.forward = fftw_plan_dft_r2c_1d((int)fft.size, fft.samples, fft.spectrum, flags);
        fft.back = fftw_plan_dft_c2r_1d((int)fft.size, fft.spectrum, fft.samples, flags);
    }
    bool is_ready = fft.forward && fft.back;
    if (is_ready)
        fill_sums(&fft, (stretch){x, count}, (stretch){y, count + lags - 1}, lags, sums);
    fftw_destroy_plan(fft.forward);
    fftw_destroy_plan(fft.back);
    fftw_free(fft.samples);
    fftw_free(fft.spectrum);
    fftw_free(fft.other);
    return is_ready || CTG_NO_MEMORY(error);
}
