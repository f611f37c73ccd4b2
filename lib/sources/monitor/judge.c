#include "sources/monitor/judge.h"

#include <string.h>

#include "dsp/vector.h"

enum {
    LIVE_INPUTS = CTG_OWN_FEATURES + CTG_SIDE_FEATURES,
    HINDSIGHT_INPUTS = LIVE_INPUTS + CTG_SIDE_FEATURES,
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
static size_t gather(ctg_context *past, const ctg_piece *piece, const float *future,
                     float *inputs) {
    ctg_describe_piece(piece, inputs);
    ctg_context_next(past, piece, inputs + CTG_OWN_FEATURES);
    if (!future)
        return LIVE_INPUTS;
    memcpy(inputs + LIVE_INPUTS, future, CTG_SIDE_FEATURES * sizeof *inputs);
    return HINDSIGHT_INPUTS;
}

void ctg_judge_next(const int16_t *network, ctg_context *past, ctg_piece *piece,
                    const float *future) {
    float inputs[HINDSIGHT_INPUTS];
    size_t count = gather(past, piece, future, inputs);
    if (piece->rated_s > 0)
        piece->log_odds = log_odds_from(network, inputs, count);
}

void ctg_judge_round(const int16_t *network, ctg_piece *pieces, size_t count, float *future) {
    ctg_context past = {0};
    if (future)
        ctg_describe_future(pieces, count, future);
    for (size_t i = 0; i < count; i++)
        ctg_judge_next(network, &past, &pieces[i], future ? future + i * CTG_SIDE_FEATURES : NULL);
}

void ctg_judge_inputs(const ctg_piece *pieces, size_t count, float *future, float *inputs) {
    ctg_context past = {0};
    if (future)
        ctg_describe_future(pieces, count, future);
    for (size_t i = 0; i < count; i++)
        inputs += gather(&past, &pieces[i], future ? future + i * CTG_SIDE_FEATURES : NULL, inputs);
}
