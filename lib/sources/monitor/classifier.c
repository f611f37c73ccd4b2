/*
 * Classifies segments in stages. Each stage is a multilayer perceptron, whose context features are
 * weighted by the output of the stage before (stacked sequential learning; Cohen and Carvalho
 * 2005).
 */
#include "sources/monitor/classifier.h"

#include <string.h>

_Static_assert(CTG_LIVE_INPUTS == CTG_SEGMENT_FEATURES + CTG_CONTEXT_FEATURES &&
                   CTG_OFFLINE_INPUTS == CTG_LIVE_INPUTS + CTG_CONTEXT_FEATURES,
               "the networks must take these features");

static void gather(ctg_rate_context *past, const ctg_rate_segment *segment, const float *future,
                   float *inputs) {
    ctg_segment_features(segment, inputs);
    ctg_context_features(past, segment, inputs + CTG_SEGMENT_FEATURES);
    if (future)
        memcpy(inputs + CTG_LIVE_INPUTS, future, CTG_CONTEXT_FEATURES * sizeof *inputs);
}

void ctg_classify_segment(const ctg_network *network, ctg_rate_context *past,
                          ctg_rate_segment *segment, const float *future) {
    float inputs[CTG_OFFLINE_INPUTS];
    gather(past, segment, future, inputs);
    if (segment->rated_s > 0)
        segment->log_odds = ctg_network_run(network, inputs);
}

void ctg_classify_segments(const ctg_network *network, ctg_rate_segment *segments, size_t count,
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
    size_t width = future ? CTG_OFFLINE_INPUTS : CTG_LIVE_INPUTS;
    for (size_t i = 0; i < count; i++, inputs += width)
        gather(&past, &segments[i], future ? future + i * CTG_CONTEXT_FEATURES : NULL, inputs);
}
