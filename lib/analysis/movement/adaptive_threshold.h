/* The background levels of electrodes or Doppler, and the threshold that their score must pass. */
#ifndef CTG_MOVEMENT_ADAPTIVE_THRESHOLD_H
#define CTG_MOVEMENT_ADAPTIVE_THRESHOLD_H

#include "analysis/movement/motion_scores.h"

/** Each function's `background` is the same array, laid out as a row. NaN is still to be learnt. */
typedef struct {
    const ctg_movement_leads *leads;
    size_t columns;
    bool has_started;
    float least_rise;
    float long_term[CTG_MAX_LEVEL_COLUMNS];
    float rest_score, recent_score, rest_deviation; /**< Of the fetal score. */
} ctg_adaptive_threshold;

/** `leads` must outlive it. */
void ctg_adaptive_init(ctg_adaptive_threshold *adaptive, const ctg_movement_leads *leads);

/** Scores the row `step`. Returns false if that needs rows which are still to come. */
bool ctg_adaptive_score(ctg_adaptive_threshold *adaptive, const ctg_final_rows *rows, int64_t step,
                        float *background, ctg_motion_scores *scores);

/** Learns from a row in which nothing moves, and from its fetal score. */
void ctg_adaptive_rest(ctg_adaptive_threshold *adaptive, const float *row, float score,
                       float *background);

/** The fetal score from which a burst counts. */
float ctg_adaptive_limit(const ctg_adaptive_threshold *adaptive);

#endif
