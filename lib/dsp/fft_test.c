#include "dsp/fft.h"

#include "core/testing.h"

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

RUN_TESTS(cmocka_unit_test(any_size_matches_the_direct_sum))
