#include "dsp/fft.h"

#include <pthread.h>

#include <fftw3.h>

bool ctg_fft_open(ctg_fft *fft, size_t size, ctg_error *error) {
    static pthread_once_t planner_locked = PTHREAD_ONCE_INIT;
    pthread_once(&planner_locked, fftw_make_planner_thread_safe);

    fftw_complex *bins = fftw_alloc_complex(size / 2 + 1);
    *fft = (ctg_fft){size, fftw_alloc_real(size), (ctg_complex *)bins, NULL};
    /* A timed plan would differ from run to run, and a vector one from processor to processor. */
    if (fft->samples && bins)
        fft->plan =
            fftw_plan_dft_r2c_1d((int)size, fft->samples, bins, FFTW_ESTIMATE | FFTW_NO_SIMD);
    if (fft->plan)
        return true;
    ctg_fft_close(fft);
    return CTG_NO_MEMORY(error);
}

void ctg_fft_run(const ctg_fft *fft) {
    fftw_execute(fft->plan);
}

void ctg_fft_close(ctg_fft *fft) {
    if (fft->plan)
        fftw_destroy_plan(fft->plan);
    fftw_free(fft->samples);
    fftw_free(fft->bins);
    *fft = (ctg_fft){0};
}
