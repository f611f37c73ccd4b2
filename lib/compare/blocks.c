/* Chooses the length of the bootstrap's blocks from the integrated autocorrelation time. */
#include <math.h>

#include "compare/bootstrap.h"
#include "dsp/period.h"
#include "dsp/stats.h"

/* coverage_test.c measures, on simulations, the coverage that these limits give. */
static const double MIN_BLOCKS = 5, MAX_BLOCKS = 40;
/* The share of a figure's variance that cutting the series into blocks should lose, and may. */
static const double WANTED_LOSS = 0.1, MAX_LOSS = 0.5;
static const double PERTURBATION = 0.01;

/* The sum of the autocorrelation over all lags, cut off where it first falls to the noise level. */
static double correlation_time(double *values, size_t count) {
    double mean = ctg_mean(values, count), time = 1;
    for (size_t i = 0; i < count; i++)
        values[i] -= mean;
    double power = ctg_dot(values, values, count);
    for (size_t lag = 1; lag < count / 2; lag++) {
        double product = ctg_dot(values + lag, values, count - lag);
        if (!(product > power / sqrt((double)count)))
            break;
        time += 2 * product / power;
    }
    return time;
}

/* In cells: the longest among the figures, each from its empirical influence function. */
static double longest_correlation_time(const ctg_sample *sample) {
    ctg_sums total = ctg_sums_total(sample->cells, sample->count);
    double influence[CTG_ESTIMATES][CTG_MAX_CELLS], longest = 1;
    for (size_t c = 0; c < sample->count; c++) {
        ctg_sums perturbed = ctg_sums_plus(total, &sample->cells[c], PERTURBATION);
        double figures[CTG_ESTIMATES];
        sample->estimate(&perturbed, sample->context, figures);
        for (size_t e = 0; e < CTG_ESTIMATES; e++)
            influence[e][c] = figures[e];
    }
    for (size_t e = 0; e < CTG_ESTIMATES; e++) {
        /* Taking off the first leaves a figure that never moves at exactly 0. */
        for (size_t c = sample->count; c-- > 0;)
            influence[e][c] -= influence[e][0];
        longest = fmax(longest, correlation_time(influence[e], sample->count));
    }
    return longest;
}

ctg_blocks ctg_choose_blocks(const ctg_sample *sample) {
    double cells = (double)sample->count;
    if (cells < MIN_BLOCKS)
        return (ctg_blocks){0};
    /* In a first-order autoregression, blocks of length L lose the share `bias_length` / L. */
    double time = longest_correlation_time(sample), bias_length = (time - 1 / time) / 2;
    double length = fmax(bias_length / WANTED_LOSS, 1);
    double count = fmin(fmax(floor(cells / length), MIN_BLOCKS), MAX_BLOCKS);
    double loss = bias_length * count / cells;
    if (loss > MAX_LOSS)
        return (ctg_blocks){0};
    return (ctg_blocks){(size_t)count, 1 / sqrt(1 - loss)};
}
