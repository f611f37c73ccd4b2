/* What each source takes for a score of the fetus moving, and of the mother. A rise is a level over
 * its own background level, so 1 at rest; NaN for a lead that is left out. */
#ifndef CTG_MOVEMENT_MOTION_SCORES_H
#define CTG_MOVEMENT_MOTION_SCORES_H

#include "analysis/movement/leads.h"

/** Each is 1 at rest. `fetal` is NaN if too few leads are left to tell. */
typedef struct {
    float fetal, maternal;
} ctg_motion_scores;

/** From this `maternal` score on, the mother moves. */
#define CTG_MATERNAL_RISE 2.5F

/** Is added to a level to keep it above 0. */
#define CTG_TINY_LEVEL 1e-18F

/** How far a detector looks ahead to learn the signal at its start. */
enum { CTG_LEARNING_STEPS = 30 * CTG_STEPS_A_SECOND };

/** For electrodes and Doppler. `rises` and `levels` are laid out as a row of the buffer. */
ctg_motion_scores ctg_score_motion(const ctg_movement_leads *leads, const float *rises,
                                   const float *levels);

/** A burst's columns, laid out as a row of the buffer. */
typedef struct {
    float background[CTG_MAX_LEVEL_COLUMNS], peak[CTG_MAX_LEVEL_COLUMNS],
        mean[CTG_MAX_LEVEL_COLUMNS];
} ctg_burst_levels;

typedef enum { CTG_BURST_REJECTED, CTG_BURST_FETAL, CTG_BURST_MATERNAL } ctg_burst_origin;

/** Decides on a whole burst in which no maternal score was seen. */
ctg_burst_origin ctg_classify_burst(const ctg_movement_leads *leads, const ctg_burst_levels *burst);

static inline float ctg_modulation_depth(float largest, float smallest) {
    return (largest - smallest) / (largest + smallest);
}

/** The inverse: the largest level over the smallest. */
static inline float ctg_rise_of_depth(double depth) {
    return (float)((1 + depth) / (1 - depth));
}

#endif
