/* What each source takes for a sign of the fetus moving, and of the mother. A rise is a level over
 * its own quiet level, so 1 at rest; NaN for a lead that is left out. */
#ifndef CTG_MOVEMENT_JUDGE_H
#define CTG_MOVEMENT_JUDGE_H

#include "analysis/movement/leads.h"

/** Each is 1 at rest. `fetal` is NaN if too few leads are left to tell. */
typedef struct {
    float fetal, maternal;
} ctg_motion_signs;

/** From this `maternal` sign on, the mother moves. */
#define CTG_MATERNAL_RISE 2.5F

/** `rises` and `levels` are laid out as a row of the chart. */
ctg_motion_signs ctg_read_signs(const ctg_movement_leads *leads, const float *rises,
                                const float *levels);

/** A burst's columns, laid out as a row of the chart. */
typedef struct {
    float quiet[CTG_MAX_CHART_LEVELS], peak[CTG_MAX_CHART_LEVELS], mean[CTG_MAX_CHART_LEVELS];
} ctg_burst_levels;

typedef enum { CTG_NOBODY_MOVED, CTG_FETUS_MOVED, CTG_MOTHER_MOVED } ctg_who_moved;

/** Decides on a whole burst in which no maternal sign was seen. */
ctg_who_moved ctg_who_made_burst(const ctg_movement_leads *leads, const ctg_burst_levels *burst);

static inline float ctg_modulation_depth(float largest, float smallest) {
    return (largest - smallest) / (largest + smallest);
}

#endif
