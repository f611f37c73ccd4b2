/*
 * Classifies segments in stages. Each stage is a multilayer perceptron, whose context features are
 * weighted by the output of the stage before (stacked sequential learning; Cohen and Carvalho
 * 2005).
 */
#include "sources/monitor/classifier.h"

#include <string.h>

#include "dsp/vector.h"

enum {
    LIVE_INPUTS = CTG_SEGMENT_FEATURES + CTG_CONTEXT_FEATURES,
    OFFLINE_INPUTS = LIVE_INPUTS + CTG_CONTEXT_FEATURES,
};

/* Returns the weights of the next layer. */
static inline const int16_t *apply_layer(const int16_t *weights, const float *restrict inputs,
                                         size_t input_count, float *restrict units,
                                         size_t unit_count) {
    for (size_t u = 0; u < unit_count; u++)
        units[u] = weights[u];
    weights += unit_count;
    for (size_t i = 0; i < input_count; i++, weights += unit_count) {
/* Unrolled first, the loop would not be vectorised. */
#pragma GCC unroll 4
        for (size_t u = 0; u < unit_count; u++)
            units[u] += inputs[i] * (float)weights[u];
    }
    for (size_t u = 0; u < unit_count; u++)
        units[u] /= CTG_WEIGHT_SCALE;
    return weights;
}

static inline void rectify(float *units, size_t count) {
    for (size_t u = 0; u < count; u++)
        units[u] = units[u] > 0 ? units[u] : 0;
}

CTG_VECTORISED static float log_odds_from(const int16_t *weights, const float *inputs,
                                          size_t count) {
    float first[CTG_FIRST_UNITS], second[CTG_SECOND_UNITS], log_odds;
    weights = apply_layer(weights, inputs, count, first, CTG_FIRST_UNITS);
    rectify(first, CTG_FIRST_UNITS);
    weights = apply_layer(weights, first, CTG_FIRST_UNITS, second, CTG_SECOND_UNITS);
    rectify(second, CTG_SECOND_UNITS);
    apply_layer(weights, second, CTG_SECOND_UNITS, &log_odds, 1);
    return log_odds;
}

/* Returns how many inputs there are. */
static size_t gather(ctg_rate_context *past, const ctg_rate_segment *segment, const float *future,
                     float *inputs) {
    ctg_segment_features(segment, inputs);
    ctg_context_features(past, segment, inputs + CTG_SEGMENT_FEATURES);
    if (!future)
        return LIVE_INPUTS;
    memcpy(inputs + LIVE_INPUTS, future, CTG_CONTEXT_FEATURES * sizeof *inputs);
    return OFFLINE_INPUTS;
}

void ctg_classify_segment(const int16_t *network, ctg_rate_context *past, ctg_rate_segment *segment,
                          const float *future) {
    float inputs[OFFLINE_INPUTS];
    size_t count = gather(past, segment, future, inputs);
    if (segment->rated_s > 0)
        segment->log_odds = log_odds_from(network, inputs, count);
}

void ctg_classify_segments(const int16_t *network, ctg_rate_segment *segments, size_t count,
                           float *future) {
    ctg_rate_context past = {0};
    if (future)
        ctg_future_features(segments, count, future);
    for (size_t i = 0; i < count; i++)
        ctg_classify_segment(network, &past, &segments[i],
                             future ? future + i * CTG_CONTEXT_FEATURES : NULL);
}

void ctg_classifier_inputs(const ctg_rate_segment *segments, size_t count, float *future,
                           float *inputs) {
    ctg_rate_context past = {0};
    if (future)
        ctg_future_features(segments, count, future);
    for (size_t i = 0; i < count; i++)
        inputs +=
            gather(&past, &segments[i], future ? future + i * CTG_CONTEXT_FEATURES : NULL, inputs);
}
