#include "dsp/fft.h"

#include <pthread.h>

#include <fftw3.h>

/* FFTW's planner serves one thread at a time. Its own lock keeps out the host program's threads,
 * but is empty in a host that links libfftw3_omp, so ours cannot rely on it. */
static pthread_mutex_t planner_lock = PTHREAD_MUTEX_INITIALIZER;

fftw_plan ctg_fft_plan_new(size_t size, double *samples, ctg_complex *bins,
                           ctg_fft_direction direction) {
    /* A timed plan would differ from run to run, and a vector one from processor to processor. */
    const unsigned flags = FFTW_ESTIMATE | FFTW_NO_SIMD;
    pthread_mutex_lock(&planner_lock);
    fftw_make_planner_thread_safe();
    fftw_plan plan = direction == CTG_FFT_FORWARD
                         ? fftw_plan_dft_r2c_1d((int)size, samples, (fftw_complex *)bins, flags)
                         : fftw_plan_dft_c2r_1d((int)size, (fftw_complex *)bins, samples, flags);
    pthread_mutex_unlock(&planner_lock);
    return plan;
}

void ctg_fft_plan_free(fftw_plan plan) {
    if (!plan)
        return;
    pthread_mutex_lock(&planner_lock);
    fftw_destroy_plan(plan);
    pthread_mutex_unlock(&planner_lock);
}

bool ctg_fft_open(ctg_fft *fft, size_t size, ctg_error *error) {
    fftw_complex *bins = fftw_alloc_complex(size / 2 + 1);
    *fft = (ctg_fft){size, fftw_alloc_real(size), (ctg_complex *)bins, NULL};
    if (fft->samples && bins)
        fft->plan = ctg_fft_plan_new(size, fft->samples, fft->bins, CTG_FFT_FORWARD);
    if (fft->plan)
        return true;
    ctg_fft_close(fft);
    return CTG_NO_MEMORY(error);
}

void ctg_fft_run(const ctg_fft *fft) {
    fftw_execute(fft->plan);
}

void ctg_fft_close(ctg_fft *fft) {
    ctg_fft_plan_free(fft->plan);
    fftw_free(fft->samples);
    fftw_free(fft->bins);
    *fft = (ctg_fft){0};
}
