/* A linear-phase FIR low-pass filter (Kaiser window), computed only at the samples that are kept.
 */
#include "dsp/decimator.h"

#include <math.h>

#include <gsl/gsl_sf_bessel.h>

#include "core/array.h"
#include "dsp/vector.h"

enum { LANES = 16, TAPS_PER_OUTPUT = 10, MAX_TAPS = TAPS_PER_OUTPUT * CTG_MAX_DECIMATION };

static const double KAISER_BETA = 7;

typedef float lanes __attribute__((vector_size(LANES * sizeof(float))));
typedef float half_lanes __attribute__((vector_size(LANES / 2 * sizeof(float))));
typedef float quarter_lanes __attribute__((vector_size(LANES / 4 * sizeof(float))));

struct ctg_decimator {
    size_t factor,
        tap_count; /* Whole vectors of them. The first is 0, so the rest have a centre. */
    float taps[MAX_TAPS];
    float *waiting, *output;
    size_t waiting_count, waiting_capacity, output_capacity;
};

static void design(ctg_decimator *decimator) {
    double centre = (double)decimator->tap_count / 2, taps[MAX_TAPS] = {0}, sum = 0;
    for (size_t i = 1; i < decimator->tap_count; i++) {
        double offset = (double)i - centre, angle = M_PI * offset / (double)decimator->factor;
        double window = gsl_sf_bessel_I0(KAISER_BETA * sqrt(1 - pow(offset / centre, 2)));
        sum += taps[i] = window * (offset == 0 ? 1 : sin(angle) / angle);
    }
    for (size_t i = 0; i < decimator->tap_count; i++)
        decimator->taps[i] = (float)(taps[i] / sum);
}

ctg_decimator *ctg_decimator_new(size_t factor, ctg_error *error) {
    ctg_decimator *decimator = ctg_allocate(1, sizeof *decimator, error);
    if (!decimator)
        return NULL;
    decimator->factor = factor;
    decimator->tap_count = (TAPS_PER_OUTPUT * factor + LANES - 1) / LANES * LANES;
    design(decimator);
    /* Zeros before the start take out the delay. */
    decimator->waiting_count = decimator->waiting_capacity = decimator->tap_count / 2;
    if ((decimator->waiting = ctg_allocate(decimator->waiting_count, sizeof(float), error)))
        return decimator;
    free(decimator);
    return NULL;
}

void ctg_decimator_free(ctg_decimator *decimator) {
    if (!decimator)
        return;
    free(decimator->waiting);
    free(decimator->output);
    free(decimator);
}

CTG_VECTORISED static void to_floats(const double *restrict values, size_t count,
                                     float *restrict floats) {
    for (size_t i = 0; i < count; i++)
        floats[i] = (float)values[i];
}

CTG_VECTORISED static void convolve(const ctg_decimator *decimator, size_t count,
                                    float *restrict output) {
    const float *samples = decimator->waiting;
    for (size_t n = 0; n < count; n++, samples += decimator->factor) {
        union {
            lanes whole;
            half_lanes halves[2];
        } sum = {{0}};
        for (size_t i = 0; i < decimator->tap_count; i += LANES) {
            lanes taps, values;
            memcpy(&taps, decimator->taps + i, sizeof taps);
            memcpy(&values, samples + i, sizeof values);
            sum.whole += taps * values;
        }
        union {
            half_lanes whole;
            quarter_lanes halves[2];
        } half = {sum.halves[0] + sum.halves[1]};
        quarter_lanes quarter = half.halves[0] + half.halves[1];
        output[n] = (quarter[0] + quarter[2]) + (quarter[1] + quarter[3]);
    }
}

bool ctg_decimate(ctg_decimator *decimator, const ctg_samples *input, const float **output,
                  size_t *count, ctg_error *error) {
    size_t taps = decimator->tap_count, added = input ? input->count : taps / 2 - 1;
    size_t total = decimator->waiting_count + added;
    *count = total < taps ? 0 : (total - taps) / decimator->factor + 1;
    if (!CTG_RESERVE(decimator->waiting, decimator->waiting_capacity, total, error) ||
        !CTG_RESERVE(decimator->output, decimator->output_capacity, *count + 1, error))
        return false;
    float *end = decimator->waiting + decimator->waiting_count;
    if (input)
        to_floats(input->values, added, end);
    else
        memset(end, 0, added * sizeof *end);
    convolve(decimator, *count, decimator->output);
    size_t used = *count * decimator->factor;
    decimator->waiting_count = total - used;
    memmove(decimator->waiting, decimator->waiting + used, (total - used) * sizeof *end);
    *output = decimator->output;
    return true;
}
