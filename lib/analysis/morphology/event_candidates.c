/* Segmentation of a signal into deflections: runs above a threshold, split at deep valleys. */
#include "analysis/morphology/event_candidates.h"

#include <math.h>

#include "core/array.h"

static const double TOP_SHARE = 0.75;       /* Of the height. */
static const double END_LEVEL_SHARE = 0.25; /* Of the floor. */

typedef struct {
    const double *excess;
    size_t count;
    const ctg_deflection_rule *rule;
    ctg_deflections *deflections;
} deflection_search;

/* The highest second of a flat top is chance, so the peak is the top's centre of mass. */
static double middle_of_top(const double *excess, ctg_span span, size_t highest) {
    double level = TOP_SHARE * excess[highest], mass = 0, moment = 0;
    size_t i = highest;
    while (i > span.start && excess[i - 1] > level)
        i--;
    for (; i < span.end && excess[i] > level; i++) {
        mass += excess[i] - level;
        moment += (excess[i] - level) * ((double)i + 0.5);
    }
    return moment / mass;
}

static ctg_span find_ends(const deflection_search *state, ctg_span span, double height) {
    const double *excess = state->excess;
    const ctg_deflection_rule *rule = state->rule;
    while (excess[span.start] < rule->edge_share * height)
        span.start++;
    while (excess[span.end - 1] < rule->edge_share * height)
        span.end--;
    ctg_span limit = ctg_widened(span, rule->extension_s, rule->extension_s, state->count);
    if (state->deflections->count > 0)
        limit.start = ctg_max_size(
            limit.start, state->deflections->items[state->deflections->count - 1].span.end);
    span.start = ctg_max_size(span.start, limit.start);
    double end_level = END_LEVEL_SHARE * rule->floor;
    while (span.start > limit.start && excess[span.start - 1] > end_level &&
           excess[span.start - 1] < excess[span.start])
        span.start--;
    while (span.end < limit.end && excess[span.end] > end_level &&
           excess[span.end] < excess[span.end - 1])
        span.end++;
    return span;
}

static bool add_deflection(const deflection_search *state, ctg_span span, size_t highest,
                           ctg_error *error) {
    const double *excess = state->excess;
    double height = excess[highest];
    if (height < state->rule->min_height)
        return true;
    span = find_ends(state, span, height);
    if (ctg_span_length(span) < state->rule->min_length_s)
        return true;
    ctg_deflection deflection = {span, middle_of_top(excess, span, highest), height,
                                 .confidence = NAN};
    for (size_t i = span.start; i < span.end; i++)
        deflection.area += excess[i];
    ctg_deflections *deflections = state->deflections;
    if (!CTG_RESERVE(deflections->items, deflections->capacity, deflections->count + 1, error))
        return false;
    deflections->items[deflections->count++] = deflection;
    return true;
}

static bool split_run(const deflection_search *state, ctg_span run, ctg_error *error) {
    const double *excess = state->excess;
    const ctg_deflection_rule *rule = state->rule;
    size_t start = run.start, highest = start, valley = start;
    for (size_t i = run.start + 1; i < run.end; i++) {
        double lower_peak = fmin(excess[highest], excess[i]);
        bool parts = excess[valley] < rule->valley_share * lower_peak &&
                     excess[valley] < lower_peak - rule->valley_depth;
        if (parts) {
            if (!add_deflection(state, (ctg_span){start, valley}, highest, error))
                return false;
            start = valley;
        }
        if (parts || excess[i] > excess[highest])
            highest = valley = i;
        else if (excess[i] < excess[valley])
            valley = i;
    }
    return add_deflection(state, (ctg_span){start, run.end}, highest, error);
}

bool ctg_find_deflections(const double *excess, size_t count, const ctg_deflection_rule *rule,
                          ctg_deflections *deflections, ctg_error *error) {
    const deflection_search state = {excess, count, rule, deflections};
    for (size_t start = 0; start < count; start++) {
        size_t end = start;
        while (end < count && excess[end] > rule->floor)
            end++;
        if (end > start && !split_run(&state, (ctg_span){start, end}, error))
            return false;
        start = end;
    }
    return true;
}

static size_t peaks_before(const ctg_deflections *deflections, size_t second) {
    size_t low = 0, high = deflections->count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (deflections->items[middle].peak < (double)second)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

ctg_span ctg_deflections_within(const ctg_deflections *deflections, ctg_span span) {
    return (ctg_span){peaks_before(deflections, span.start), peaks_before(deflections, span.end)};
}

double ctg_deflection_confidence(const ctg_deflection_model *model,
                                 const ctg_deflection *deflection) {
    double log_odds = model->bias;
    for (size_t i = 0; i < CTG_DEFLECTION_FEATURES; i++)
        log_odds += model->weights[i] * deflection->features[i];
    return 1 / (1 + exp(-log_odds));
}
