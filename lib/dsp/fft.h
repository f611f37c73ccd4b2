/* The discrete Fourier transform of real samples. Safe to use from several threads, one each. */
#ifndef CTG_DSP_FFT_H
#define CTG_DSP_FFT_H

#include "ctg/error.h"

typedef struct {
    double re, im;
} ctg_complex;

/** All zeros is closed. */
typedef struct {
    size_t size;
    double *samples;   /**< `size` of them, for the caller to fill. */
    ctg_complex *bins; /**< size / 2 + 1: bin k is the sum of sample j times e^(-2 pi i jk/size). */
    struct fftw_plan_s *plan;
} ctg_fft;

/** `size` is from 1 to INT_MAX. Returns false, and leaves `fft` closed, if memory runs out. */
bool ctg_fft_open(ctg_fft *fft, size_t size, ctg_error *error);

/** Fills the bins, and leaves the samples as they are. */
void ctg_fft_run(const ctg_fft *fft);

void ctg_fft_close(ctg_fft *fft);

typedef enum { CTG_FFT_FORWARD, CTG_FFT_INVERSE } ctg_fft_direction;

/**
 * For code that runs FFTW on arrays of its own. Every plan is made and freed here, under one lock.
 * NULL if memory runs out; freeing NULL does nothing.
 */
struct fftw_plan_s *ctg_fft_plan_new(size_t size, double *samples, ctg_complex *bins,
                                     ctg_fft_direction direction);
void ctg_fft_plan_free(struct fftw_plan_s *plan);

#endif
