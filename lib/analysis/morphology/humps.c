#include "analysis/morphology/humps.h"

#include <math.h>

#include "core/array.h"

static const double TOP_SHARE = 0.75; /* Of the height. */
static const double TOE_SHARE = 0.25; /* Of the floor. */

typedef struct {
    const double *excess;
    size_t count;
    const ctg_hump_rule *rule;
    ctg_humps *humps;
} search;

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

static ctg_span find_ends(const search *hunt, ctg_span span, double height) {
    const double *excess = hunt->excess;
    const ctg_hump_rule *rule = hunt->rule;
    while (excess[span.start] < rule->foot_share * height)
        span.start++;
    while (excess[span.end - 1] < rule->foot_share * height)
        span.end--;
    ctg_span limit = ctg_widened(span, rule->toe_s, rule->toe_s, hunt->count);
    if (hunt->humps->count > 0)
        limit.start =
            ctg_max_size(limit.start, hunt->humps->items[hunt->humps->count - 1].span.end);
    span.start = ctg_max_size(span.start, limit.start);
    double toe = TOE_SHARE * rule->floor;
    while (span.start > limit.start && excess[span.start - 1] > toe &&
           excess[span.start - 1] < excess[span.start])
        span.start--;
    while (span.end < limit.end && excess[span.end] > toe &&
           excess[span.end] < excess[span.end - 1])
        span.end++;
    return span;
}

static bool add_hump(const search *hunt, ctg_span span, size_t highest, ctg_error *error) {
    const double *excess = hunt->excess;
    double height = excess[highest];
    if (height < hunt->rule->min_height)
        return true;
    span = find_ends(hunt, span, height);
    if (ctg_span_length(span) < hunt->rule->min_length_s)
        return true;
    ctg_hump hump = {span, middle_of_top(excess, span, highest), height, .confidence = NAN};
    for (size_t i = span.start; i < span.end; i++)
        hump.area += excess[i];
    ctg_humps *humps = hunt->humps;
    if (!CTG_RESERVE(humps->items, humps->capacity, humps->count + 1, error))
        return false;
    humps->items[humps->count++] = hump;
    return true;
}

static bool split_run(const search *hunt, ctg_span run, ctg_error *error) {
    const double *excess = hunt->excess;
    const ctg_hump_rule *rule = hunt->rule;
    size_t start = run.start, highest = start, valley = start;
    for (size_t i = run.start + 1; i < run.end; i++) {
        double lower_peak = fmin(excess[highest], excess[i]);
        bool parts = excess[valley] < rule->valley_share * lower_peak &&
                     excess[valley] < lower_peak - rule->valley_depth;
        if (parts) {
            if (!add_hump(hunt, (ctg_span){start, valley}, highest, error))
                return false;
            start = valley;
        }
        if (parts || excess[i] > excess[highest])
            highest = valley = i;
        else if (excess[i] < excess[valley])
            valley = i;
    }
    return add_hump(hunt, (ctg_span){start, run.end}, highest, error);
}

bool ctg_find_humps(const double *excess, size_t count, const ctg_hump_rule *rule, ctg_humps *humps,
                    ctg_error *error) {
    const search hunt = {excess, count, rule, humps};
    for (size_t start = 0; start < count; start++) {
        size_t end = start;
        while (end < count && excess[end] > rule->floor)
            end++;
        if (end > start && !split_run(&hunt, (ctg_span){start, end}, error))
            return false;
        start = end;
    }
    return true;
}

static size_t peaks_before(const ctg_humps *humps, size_t second) {
    size_t low = 0, high = humps->count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (humps->items[middle].peak < (double)second)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

ctg_span ctg_humps_within(const ctg_humps *humps, ctg_span span) {
    return (ctg_span){peaks_before(humps, span.start), peaks_before(humps, span.end)};
}

double ctg_hump_confidence(const ctg_hump_model *model, const ctg_hump *hump) {
    double log_odds = model->bias;
    for (size_t i = 0; i < CTG_MAX_FEATURES; i++)
        log_odds += model->weights[i] * hump->features[i];
    return 1 / (1 + exp(-log_odds));
}
