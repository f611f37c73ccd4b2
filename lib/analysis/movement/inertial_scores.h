/* The fetal and maternal scores of accelerometers and gyroscopes. */
#ifndef CTG_MOVEMENT_INERTIAL_SCORES_H
#define CTG_MOVEMENT_INERTIAL_SCORES_H

#include "analysis/movement/motion_scores.h"

typedef struct ctg_inertial_scorer ctg_inertial_scorer;

/** `leads` must outlive it. Returns NULL if memory runs out. */
ctg_inertial_scorer *ctg_inertial_scorer_new(const ctg_movement_leads *leads, double rate_hz,
                                             ctg_error *error);
void ctg_inertial_scorer_free(ctg_inertial_scorer *scorer);

/** The fetal score from which a burst counts. */
float ctg_inertial_threshold(const ctg_inertial_scorer *scorer);

/** Makes it learn the background levels afresh. */
void ctg_inertial_reset(ctg_inertial_scorer *scorer);

/**
 * Scores the row `step`, which follows the last one scored, and sets each lead's `background`.
 * Returns false if that needs rows which are still to come; call it again then.
 */
bool ctg_inertial_score(ctg_inertial_scorer *scorer, const ctg_final_rows *rows, int64_t step,
                        float *background, ctg_motion_scores *scores);

#endif
