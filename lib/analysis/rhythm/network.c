/* Two multilayer perceptrons in a cascade: the second also sees what the first made of the beats
 * before (stacked sequential learning). scripts/training/rhythm.py trains both. */
#include "analysis/rhythm/network.h"

#include <math.h>
#include <string.h>

#include "analysis/rhythm/weights.h"

/* Returns the next layer's weights. */
static inline const float *weigh(const float *inputs, size_t input_count, const float *weights,
                                 float *outputs, size_t output_count) {
    const float *biases = weights + input_count * output_count;
    memcpy(outputs, biases, output_count * sizeof *outputs);
    for (size_t i = 0; i < input_count; i++)
        for (size_t o = 0; o < output_count; o++)
            outputs[o] += inputs[i] * weights[i * output_count + o];
    return biases + output_count;
}

static inline void rectify(float *values, size_t count) {
    for (size_t i = 0; i < count; i++)
        values[i] = values[i] > 0 ? values[i] : 0;
}

static double run(const float *weights, const float *inputs, size_t input_count) {
    float lower[CTG_LOWER_UNITS], upper[CTG_UPPER_UNITS], odds;
    weights = weigh(inputs, input_count, weights, lower, CTG_LOWER_UNITS);
    rectify(lower, CTG_LOWER_UNITS);
    weights = weigh(lower, CTG_LOWER_UNITS, weights, upper, CTG_UPPER_UNITS);
    rectify(upper, CTG_UPPER_UNITS);
    weigh(upper, CTG_UPPER_UNITS, weights, &odds, 1);
    return 1 / (1 + exp(-(double)odds));
}

double ctg_premature_score(const ctg_rr_window *window, const ctg_beat_history *history,
                           double *first_score) {
    const double *log_rr = window->log_rr + CTG_RR_CURRENT;
    float inputs[CTG_ALL_FEATURES];
    ctg_rr_window_features(window, inputs);
    ctg_beat_history_features(history, log_rr[0], log_rr[1], inputs + CTG_RR_WINDOW_FEATURES);
    *first_score = run(ctg_first_rhythm_network, inputs, CTG_RR_WINDOW_FEATURES);
    return run(ctg_second_rhythm_network, inputs, CTG_ALL_FEATURES);
}
