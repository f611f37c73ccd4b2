#include "dsp/fft.h"

#include <fftw3.h>

#include "core/parallel.h"
#include "core/testing.h"

/* As libfftw3_omp defines it, which a host program may link first. */
void fftw_make_planner_thread_safe(void) {
}

TEST(any_size_matches_the_direct_sum) {
    static const size_t sizes[] = {1, 2, 7, 60, 256};
    uint64_t seed = 1;
    for (size_t s = 0; s < sizeof sizes / sizeof *sizes; s++) {
        ctg_fft fft;
        require(ctg_fft_open(&fft, sizes[s], NULL));
        for (size_t j = 0; j < fft.size; j++)
            fft.samples[j] = test_normal(&seed);
        ctg_fft_run(&fft);
        for (size_t k = 0; k <= fft.size / 2; k++) {
            ctg_complex sum = {0, 0};
            for (size_t j = 0; j < fft.size; j++) {
                double angle = 2 * M_PI * (double)(j * k) / (double)fft.size;
                sum.re += fft.samples[j] * cos(angle);
                sum.im -= fft.samples[j] * sin(angle);
            }
            assert_near(fft.bins[k].re, sum.re, 1e-10);
            assert_near(fft.bins[k].im, sum.im, 1e-10);
        }
        ctg_fft_close(&fft);
    }
}

/* The first bin of a constant 1 is the size. */
static void transform_ones(void *first_bins, size_t index) {
    ctg_fft fft;
    if (!ctg_fft_open(&fft, 100 + index % 150, NULL))
        return;
    for (size_t j = 0; j < fft.size; j++)
        fft.samples[j] = 1;
    ctg_fft_run(&fft);
    ((double *)first_bins)[index] = fft.bins[0].re;
    ctg_fft_close(&fft);
}

TEST(threads_plan_safely_though_the_lock_of_fftw_is_empty) {
    enum { COUNT = 3000 };
    double first_bins[COUNT] = {0};
    ctg_parallel_for(COUNT, 8, transform_ones, first_bins);
    for (size_t i = 0; i < COUNT; i++)
        assert_near(first_bins[i], (double)(100 + i % 150), 1e-9);
}

RUN_TESTS(cmocka_unit_test(any_size_matches_the_direct_sum),
          cmocka_unit_test(threads_plan_safely_though_the_lock_of_fftw_is_empty))
