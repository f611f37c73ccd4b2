/* Rules that combine the leads' levels. The classic one compares the modulation depths of five
 * electrodes and four differences; ctg-movements(7) states it. The others are our own, and their
 * limits were set on simulations (seeds 1 to 8). */
#include "analysis/movement/motion_scores.h"

#include <math.h>

enum { FEWEST_ELECTRODES = 3 };
static const float COMMON_DEPTH = 0.1F; /* Differences under this: all electrodes moved as one. */
static const float COMMON_SHARE = 0.1F; /* The same, for their added power over the electrodes'. */
/* Rises of the artefact level that a limb or a contraction seldom brings: to all electrodes, and to
 * one. */
static const float ALL_ARTEFACT_RISE = 2.75F, ONE_ARTEFACT_RISE = 4;
/* An artefact level under this share of the activity is only the low end of a broadband burst. */
static const float LEAKED_SHARE = 1;

typedef struct {
    int count;
    float least, most, sum;
} spread;

/* Of the values that are not NaN. */
static inline spread spread_of(const float *values, size_t count) {
    spread found = {0, INFINITY, 0, 0};
    for (size_t i = 0; i < count; i++) {
        found.count += values[i] > -INFINITY;
        found.sum += values[i] > -INFINITY ? values[i] : 0;
        found.least = values[i] < found.least ? values[i] : found.least;
        found.most = values[i] > found.most ? values[i] : found.most;
    }
    return found;
}

/* Leaving out the largest rise, no one electrode can make a movement. Of one lead it is its own. */
static float without_largest(spread all, int fewest) {
    if (all.count < fewest)
        return NAN;
    return all.count == 1 ? all.most : (all.sum - all.most) / (float)(all.count - 1);
}

/* A limb stretches the skin under the electrodes near it, and the mother under all. */
static ctg_motion_scores electrode_scores(const ctg_movement_leads *electrodes, const float *rises,
                                          const float *levels) {
    size_t leads = electrodes->count;
    int fewest = electrodes->source == CTG_MOVEMENT_ARRAY ? FEWEST_ELECTRODES : 1;
    bool are_comparable = electrodes->method != CTG_MOVEMENT_EMG;
    float artefacts[CTG_MAX_MOVEMENT_LEADS];
    for (size_t c = 0; c < leads; c++) {
        size_t column = CTG_LEVEL_ARTEFACT * leads + c;
        artefacts[c] =
            are_comparable && levels[column] < LEAKED_SHARE * levels[c] ? 1 : rises[column];
    }
    spread all_artefacts = spread_of(artefacts, leads);
    float limit = all_artefacts.count >= FEWEST_ELECTRODES ? ALL_ARTEFACT_RISE : ONE_ARTEFACT_RISE;
    float artefact = sqrtf(without_largest(all_artefacts, 1) * all_artefacts.least);
    return (ctg_motion_scores){without_largest(spread_of(rises, leads), fewest),
                               1 + (artefact - 1) * (CTG_MATERNAL_RISE - 1) / (limit - 1)};
}

static ctg_motion_scores classic_scores(const ctg_movement_leads *leads, const float *rises) {
    spread electrodes = spread_of(rises, leads->count);
    bool is_usable = electrodes.count >= FEWEST_ELECTRODES && !isnan(rises[leads->reference]);
    return (ctg_motion_scores){is_usable ? electrodes.least : NAN, 1};
}

ctg_motion_scores ctg_score_motion(const ctg_movement_leads *leads, const float *rises,
                                   const float *levels) {
    if (leads->source == CTG_MOVEMENT_DOPPLER)
        return (ctg_motion_scores){rises[CTG_LEVEL_ACTIVITY], rises[CTG_LEVEL_ARTEFACT]};
    if (leads->method == CTG_MOVEMENT_CLASSIC)
        return classic_scores(leads, rises);
    return electrode_scores(leads, rises, levels);
}

static float added_power(const ctg_burst_levels *burst, size_t column) {
    return burst->mean[column] * burst->mean[column] -
           burst->background[column] * burst->background[column];
}

ctg_burst_origin ctg_classify_burst(const ctg_movement_leads *leads,
                                    const ctg_burst_levels *burst) {
    size_t count = leads->count;
    if (leads->source != CTG_MOVEMENT_ARRAY)
        return CTG_BURST_FETAL;
    float depths[2 * CTG_ELECTRODES] = {0}, mean_depths[2 * CTG_ELECTRODES] = {0};
    float added[2 * CTG_ELECTRODES] = {0};
    for (size_t c = 0; c < 2 * count; c++) {
        depths[c] = ctg_modulation_depth(burst->peak[c], burst->background[c]);
        mean_depths[c] = ctg_modulation_depth(burst->mean[c], burst->background[c]);
        added[c] = added_power(burst, c);
    }
    spread differences = spread_of(mean_depths + count, count);
    if (differences.count > 0 && differences.most < COMMON_DEPTH)
        return CTG_BURST_MATERNAL;
    if (leads->method == CTG_MOVEMENT_CLASSIC)
        return spread_of(depths, 2 * count).least > leads->depth ? CTG_BURST_FETAL
                                                                 : CTG_BURST_REJECTED;
    bool is_common = differences.count > 0 && spread_of(added + count, count).most <
                                                  COMMON_SHARE * spread_of(added, count).least;
    return is_common ? CTG_BURST_MATERNAL : CTG_BURST_FETAL;
}
