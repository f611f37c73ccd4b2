#include "compare/correlogram.h"

#include <fftw3.h>
#include <limits.h>
#include <math.h>

#include "core/array.h"
#include "dsp/fft.h"

/* The spectra that are held at once. */
enum { X_PRESENT, Y_PRESENT, OF_X, OF_Y, SPECTRA };

struct ctg_lag_finder {
    size_t size, lags;
    double *samples;
    fftw_complex *spectra[SPECTRA];
    fftw_plan forward, back;
};

/* The least power of two, or three quarters of one, that holds `count`. */
static size_t transform_size(size_t count) {
    size_t size = 8;
    while (size < count)
        size *= 2;
    return size / 4 * 3 >= count ? size / 4 * 3 : size;
}

ctg_lag_finder *ctg_lag_finder_new(size_t max_count, size_t lags, ctg_error *error) {
    ctg_lag_finder *finder = ctg_allocate(1, sizeof *finder, error);
    if (!finder)
        return NULL;
    size_t size = transform_size(max_count + lags);
    *finder = (ctg_lag_finder){size, lags, .samples = fftw_alloc_real(size)};
    bool has_memory = finder->samples && size <= INT_MAX;
    for (size_t s = 0; has_memory && s < SPECTRA; s++)
        has_memory = (finder->spectra[s] = fftw_alloc_complex(size / 2 + 1)) != NULL;
    if (has_memory) {
        ctg_complex *spectrum = (ctg_complex *)finder->spectra[OF_Y];
        finder->forward = ctg_fft_plan_new(size, finder->samples, spectrum, CTG_FFT_FORWARD);
        finder->back = ctg_fft_plan_new(size, finder->samples, spectrum, CTG_FFT_INVERSE);
    }
    if (finder->forward && finder->back)
        return finder;
    ctg_lag_finder_free(finder);
    ctg_error_set(error, 0, "out of memory");
    return NULL;
}

void ctg_lag_finder_free(ctg_lag_finder *finder) {
    if (!finder)
        return;
    ctg_fft_plan_free(finder->forward);
    ctg_fft_plan_free(finder->back);
    fftw_free(finder->samples);
    for (size_t s = 0; s < SPECTRA; s++)
        fftw_free(finder->spectra[s]);
    free(finder);
}

/* Transforms a power of the values, in which a gap is 0. */
static void transform_power(const ctg_lag_finder *finder, const double *values, size_t count,
                            int power, size_t spectrum) {
    for (size_t i = 0; i < count; i++) {
        double value = values[i];
        finder->samples[i] = isnan(value) ? 0 : power == 0 ? 1 : power == 1 ? value : value * value;
    }
    memset(finder->samples + count, 0, (finder->size - count) * sizeof *finder->samples);
    fftw_execute_dft_r2c(finder->forward, finder->samples, finder->spectra[spectrum]);
}

/* Leaves the sum at each lag in the samples, and spoils the spectrum OF_Y. */
static void correlate(const ctg_lag_finder *finder, size_t of_x, size_t of_y) {
    fftw_complex *x = finder->spectra[of_x], *y = finder->spectra[of_y];
    fftw_complex *product = finder->spectra[OF_Y];
    double scale = 1 / (double)finder->size;
    for (size_t k = 0; k <= finder->size / 2; k++) {
        double real = y[k][0] * x[k][0] + y[k][1] * x[k][1];
        double imaginary = y[k][1] * x[k][0] - y[k][0] * x[k][1];
        product[k][0] = scale * real;
        product[k][1] = scale * imaginary;
    }
    fftw_execute(finder->back);
}

void ctg_find_lag_sums(const ctg_lag_finder *finder, const double *x, size_t count, const double *y,
                       ctg_lag_sums *sums) {
    size_t lags = finder->lags, y_count = count + lags - 1;
    transform_power(finder, x, count, 0, X_PRESENT);
    transform_power(finder, y, y_count, 0, Y_PRESENT);
    correlate(finder, X_PRESENT, Y_PRESENT);
    for (size_t lag = 0; lag < lags; lag++)
        sums[lag].count = (float)round(finder->samples[lag]);

    transform_power(finder, x, count, 2, OF_X);
    correlate(finder, OF_X, Y_PRESENT);
    for (size_t lag = 0; lag < lags; lag++)
        sums[lag].xx = (float)finder->samples[lag];

    transform_power(finder, y, y_count, 2, OF_Y);
    correlate(finder, X_PRESENT, OF_Y);
    for (size_t lag = 0; lag < lags; lag++)
        sums[lag].yy = (float)finder->samples[lag];

    transform_power(finder, x, count, 1, OF_X);
    transform_power(finder, y, y_count, 1, OF_Y);
    correlate(finder, OF_X, OF_Y);
    for (size_t lag = 0; lag < lags; lag++)
        sums[lag].xy = (float)finder->samples[lag];
}
