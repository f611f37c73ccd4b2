/* Written by scripts/training/events.py. The weights are in the order of the features. */
#ifndef CTG_MORPHOLOGY_EVENT_MODELS_H
#define CTG_MORPHOLOGY_EVENT_MODELS_H

#include "analysis/morphology/event_candidates.h"

static const ctg_deflection_model CTG_ACCELERATION_MODEL = {
    1.583, {-0.164, 0.861, 0.883, -1.197, -1.274, -0.262, 0.184}, 0.37};
static const ctg_deflection_model CTG_DECELERATION_MODEL = {
    -6.709, {1.414, 0.346, 0.898, -0.700, 0.006, -0.788, -2.261}, 0.41};
static const ctg_deflection_model CTG_CONTRACTION_MODEL = {
    -8.133, {2.570, -0.829, -1.500, -1.799, 1.419, 0.000, 0.000}, 0.43};

#endif
