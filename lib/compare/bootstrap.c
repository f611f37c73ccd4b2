/*
 * Symmetric bootstrap-t intervals from a circular block bootstrap (Politis and Romano 1992), with a
 * block jackknife for the variance of each resample (Künsch 1989).
 */
#include "compare/bootstrap.h"

#include <gsl/gsl_cdf.h>
#include <math.h>

#include "core/array.h"
#include "dsp/stats.h"
#include "synth/random.h"

static const double COVERAGE = 0.95;
/* The jackknife takes out half a block: without the only block that has errors, a figure such as
 * atanh(ccc) would be infinite. */
static const double DELETED_SHARE = 0.5;
/* Resamples that miss a rare burst of errors have almost no spread, and so an unbounded t. */
static const double MAX_OVER_STUDENT = 1.5;
enum { MAX_SHIFTS = 16 };

typedef struct {
    const ctg_sample *sample;
    size_t block_count;
    ctg_sums *before; /* The sums of the cells before each one, and then of all. */
    ctg_sums *blocks;
} bootstrap_state;

typedef struct {
    double figure[CTG_ESTIMATES], variance[CTG_ESTIMATES];
} estimates;

static size_t block_start(const bootstrap_state *state, size_t block) {
    return block * state->sample->count / state->block_count;
}

static void take_block(const bootstrap_state *state, size_t block, size_t first) {
    size_t count = state->sample->count;
    size_t end = first + block_start(state, block + 1) - block_start(state, block);
    ctg_sums sums =
        ctg_sums_plus(state->before[ctg_min_size(end, count)], &state->before[first], -1);
    state->blocks[block] = end > count ? ctg_sums_plus(sums, &state->before[end - count], 1) : sums;
}

static estimates jackknife(const bootstrap_state *state) {
    const ctg_sample *sample = state->sample;
    ctg_sums total = ctg_sums_total(state->blocks, state->block_count);
    estimates result;
    sample->estimate(&total, sample->context, result.figure);
    double count = (double)state->block_count;
    double sum[CTG_ESTIMATES] = {0}, squares[CTG_ESTIMATES] = {0};
    for (size_t b = 0; b < state->block_count; b++) {
        ctg_sums rest = ctg_sums_plus(total, &state->blocks[b], -DELETED_SHARE);
        double figures[CTG_ESTIMATES];
        sample->estimate(&rest, sample->context, figures);
        for (size_t e = 0; e < CTG_ESTIMATES; e++) {
            double influence = (result.figure[e] - figures[e]) * (count / DELETED_SHARE - 1);
            sum[e] += influence;
            squares[e] += influence * influence;
        }
    }
    for (size_t e = 0; e < CTG_ESTIMATES; e++)
        result.variance[e] = fabs(squares[e] - sum[e] * sum[e] / count) / (count * (count - 1));
    return result;
}

/* The variance is averaged over where the cuts between blocks fall. */
static estimates estimate_whole(const bootstrap_state *state) {
    size_t count = state->sample->count, length = count / state->block_count;
    size_t shifts = ctg_min_size(length, MAX_SHIFTS);
    estimates mean = {0};
    for (size_t shift = 0; shift < shifts; shift++) {
        for (size_t b = 0; b < state->block_count; b++)
            take_block(state, b, (block_start(state, b) + shift * length / shifts) % count);
        estimates cut = jackknife(state);
        for (size_t e = 0; e < CTG_ESTIMATES; e++) {
            mean.figure[e] = cut.figure[e];
            mean.variance[e] += cut.variance[e] / (double)shifts;
        }
    }
    return mean;
}

/* `t` has room for `resamples` values of each figure. */
static void find_intervals(const bootstrap_state *state, gsl_rng *rng, double *t, size_t resamples,
                           double inflation, ctg_confidence intervals[CTG_ESTIMATES]) {
    estimates whole = estimate_whole(state);
    size_t kept[CTG_ESTIMATES] = {0};
    for (size_t r = 0; r < resamples; r++) {
        for (size_t b = 0; b < state->block_count; b++)
            take_block(state, b, gsl_rng_uniform_int(rng, state->sample->count));
        estimates drawn = jackknife(state);
        for (size_t e = 0; e < CTG_ESTIMATES; e++) {
            double distance = fabs(drawn.figure[e] - whole.figure[e]) / sqrt(drawn.variance[e]);
            if (isfinite(distance))
                t[e * resamples + kept[e]++] = distance;
        }
    }
    double student = gsl_cdf_tdist_Pinv((1 + COVERAGE) / 2, (double)state->block_count - 1);
    for (size_t e = 0; e < CTG_ESTIMATES; e++) {
        double quantile = ctg_quantile(t + e * resamples, kept[e], COVERAGE);
        double half_width = fmin(fmax(quantile, student), MAX_OVER_STUDENT * student) * inflation *
                            sqrt(whole.variance[e]);
        intervals[e] = (ctg_confidence){whole.figure[e] - half_width, whole.figure[e] + half_width};
    }
}

bool ctg_bootstrap(const ctg_sample *sample, ctg_blocks blocks,
                   const ctg_agreement_options *options, ctg_confidence intervals[CTG_ESTIMATES],
                   ctg_error *error) {
    size_t resamples = (size_t)options->resamples;
    bootstrap_state state = {sample, blocks.count,
                             ctg_allocate(sample->count + 1, sizeof(ctg_sums), error),
                             ctg_allocate(blocks.count, sizeof(ctg_sums), error)};
    double *t = ctg_allocate(resamples, CTG_ESTIMATES * sizeof *t, error);
    gsl_rng *rng = ctg_random_new(options->seed, "bootstrap", 0, error);
    bool has_memory = state.before && state.blocks && t && rng;
    if (has_memory) {
        for (size_t c = 0; c < sample->count; c++)
            state.before[c + 1] = ctg_sums_plus(state.before[c], &sample->cells[c], 1);
        find_intervals(&state, rng, t, resamples, blocks.inflation, intervals);
    }
    gsl_rng_free(rng);
    free(t);
    free(state.blocks);
    free(state.before);
    return has_memory;
}
