#include "analysis/movement/judge.h"

#include <math.h>

enum { FEWEST_ELECTRODES = 3 };
static const float COMMON_DEPTH = 0.1F; /* Differences under this: all electrodes moved as one. */
static const float COMMON_SHARE = 0.1F; /* The same, for their added power over the electrodes'. */
/* Rises of the sway that a limb or a contraction seldom brings: to all electrodes, and to one. */
static const float ALL_DRAGGED = 2.75F, ONE_DRAGGED = 4;
static const float LEAKED_SHARE = 0.2F; /* A sway this far under the level is only its leakage. */
static const float BACK_SHARE = 0.1F;   /* Of the abdomen's rise: more than a fetus passes on. */
/* A fetus does not shake every sensor this hard, nor a single one that hard. */
static const float ALL_SHAKEN_G = 0.015F, ONE_SHAKEN_G = 0.035F;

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
static ctg_motion_signs electrode_signs(const ctg_movement_leads *electrodes, const float *rises,
                                        const float *levels) {
    size_t leads = electrodes->count;
    int fewest = electrodes->source == CTG_MOVEMENT_ARRAY ? FEWEST_ELECTRODES : 1;
    bool are_comparable = electrodes->method != CTG_MOVEMENT_EMG;
    float sways[CTG_MAX_MOVEMENT_LEADS];
    for (size_t c = 0; c < leads; c++) {
        size_t column = CTG_CHART_SWAY * leads + c;
        sways[c] = are_comparable && levels[column] < LEAKED_SHARE * levels[c] ? 1 : rises[column];
    }
    spread all_sways = spread_of(sways, leads);
    float dragged = all_sways.count >= FEWEST_ELECTRODES ? ALL_DRAGGED : ONE_DRAGGED;
    float sway = sqrtf(without_largest(all_sways, 1) * all_sways.least);
    return (ctg_motion_signs){without_largest(spread_of(rises, leads), fewest),
                              1 + (sway - 1) * (CTG_MATERNAL_RISE - 1) / (dragged - 1)};
}

static ctg_motion_signs classic_signs(const ctg_movement_leads *leads, const float *rises) {
    spread electrodes = spread_of(rises, leads->count);
    bool is_usable = electrodes.count >= FEWEST_ELECTRODES && !isnan(rises[leads->reference]);
    return (ctg_motion_signs){is_usable ? electrodes.least : NAN, 1};
}

static ctg_motion_signs accel_signs(const ctg_movement_leads *leads, const float *rises,
                                    const float *levels) {
    size_t sensors = leads->count - leads->maternal_count;
    spread abdomen = spread_of(rises, sensors);
    spread mother = spread_of(rises + sensors, leads->maternal_count);
    if (abdomen.count == 0)
        return (ctg_motion_signs){NAN, NAN};
    if (mother.count > 0) {
        bool is_hers = mother.most - 1 >= BACK_SHARE * (abdomen.most - 1);
        return (ctg_motion_signs){abdomen.most, is_hers ? mother.most : 1};
    }
    float least_g = spread_of(levels, sensors).least * leads->unit_g;
    float excess = least_g / (abdomen.count > 1 ? ALL_SHAKEN_G : ONE_SHAKEN_G);
    return (ctg_motion_signs){abdomen.most, fminf(CTG_MATERNAL_RISE * excess, abdomen.least)};
}

ctg_motion_signs ctg_read_signs(const ctg_movement_leads *leads, const float *rises,
                                const float *levels) {
    if (leads->source == CTG_MOVEMENT_ACCEL)
        return accel_signs(leads, rises, levels);
    if (leads->source == CTG_MOVEMENT_DOPPLER)
        return (ctg_motion_signs){rises[CTG_CHART_LEVEL], rises[CTG_CHART_SWAY]};
    if (leads->method == CTG_MOVEMENT_CLASSIC)
        return classic_signs(leads, rises);
    return electrode_signs(leads, rises, levels);
}

static float added_power(const ctg_burst_levels *burst, size_t column) {
    return burst->mean[column] * burst->mean[column] - burst->quiet[column] * burst->quiet[column];
}

ctg_who_moved ctg_who_made_burst(const ctg_movement_leads *leads, const ctg_burst_levels *burst) {
    size_t count = leads->count;
    if (leads->source != CTG_MOVEMENT_ARRAY)
        return CTG_FETUS_MOVED;
    float depths[2 * CTG_ELECTRODES] = {0}, mean_depths[2 * CTG_ELECTRODES] = {0};
    float added[2 * CTG_ELECTRODES] = {0};
    for (size_t c = 0; c < 2 * count; c++) {
        depths[c] = ctg_modulation_depth(burst->peak[c], burst->quiet[c]);
        mean_depths[c] = ctg_modulation_depth(burst->mean[c], burst->quiet[c]);
        added[c] = added_power(burst, c);
    }
    spread differences = spread_of(mean_depths + count, count);
    if (differences.count > 0 && differences.most < COMMON_DEPTH)
        return CTG_MOTHER_MOVED;
    if (leads->method == CTG_MOVEMENT_CLASSIC)
        return spread_of(depths, 2 * count).least > leads->depth ? CTG_FETUS_MOVED
                                                                 : CTG_NOBODY_MOVED;
    bool is_common = differences.count > 0 && spread_of(added + count, count).most <
                                                  COMMON_SHARE * spread_of(added, count).least;
    return is_common ? CTG_MOTHER_MOVED : CTG_FETUS_MOVED;
}
