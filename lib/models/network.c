/* The forward pass of a multilayer perceptron. */
#include "models/network.h"

#include <string.h>

#include "dsp/vector.h"

__attribute__((always_inline)) static inline void apply_layer(const float *restrict weights,
                                                              const float *restrict inputs,
                                                              size_t input_count,
                                                              float *restrict sums, size_t units) {
    memcpy(sums, weights, units * sizeof *sums);
    for (size_t i = 0; i < input_count; i++) {
        weights += units;
/* Unrolled first, the loop would not be vectorised. */
#pragma GCC unroll 4
        for (size_t u = 0; u < units; u++)
            sums[u] += inputs[i] * weights[u];
    }
}

CTG_VECTORISED static float forward(const ctg_network *network, const float *inputs) {
    float sums[CTG_NETWORK_MAX_UNITS], activations[CTG_NETWORK_MAX_UNITS];
    const float *weights = network->weights, scale = network->scale;
    size_t count = network->inputs;
    for (const size_t *units = network->units; *units > 1; units++) {
        /* With a constant width, the sums stay in registers. */
        if (*units == 16)
            apply_layer(weights, inputs, count, sums, 16);
        else if (*units == 24)
            apply_layer(weights, inputs, count, sums, 24);
        else if (*units == 32)
            apply_layer(weights, inputs, count, sums, 32);
        else
            apply_layer(weights, inputs, count, sums, *units);
        for (size_t u = 0; u < *units; u++)
            activations[u] = ctg_greater(sums[u] / scale, 0);
        weights += (count + 1) * *units;
        inputs = activations;
        count = *units;
    }
    apply_layer(weights, inputs, count, sums, 1);
    return sums[0] / scale;
}

float ctg_network_run(const ctg_network *network, const float *inputs) {
    return forward(network, inputs);
}
