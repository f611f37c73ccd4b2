/* Written by scripts/training/events.py. The weights are in the order of the features. */
#ifndef CTG_MORPHOLOGY_EVENT_MODELS_H
#define CTG_MORPHOLOGY_EVENT_MODELS_H

#include "analysis/morphology/baseline.h"

static const ctg_baseline_parameters CTG_BASELINE_PARAMETERS = {25, 0.25, 135, 20, 14};
static const ctg_deflection_model CTG_ACCELERATION_MODEL = {
    1.391, {0.011, 0.759, 0.650, -0.255, -1.322, -0.455, -0.178}, 0.37};
static const ctg_deflection_model CTG_DECELERATION_MODEL = {
    -7.050, {1.404, 0.365, 0.979, -0.983, -0.080, -0.793, -1.758}, 0.41};
static const ctg_deflection_model CTG_CONTRACTION_MODEL = {
    -8.133, {2.570, -0.829, -1.500, -1.799, 1.419, 0.000, 0.000}, 0.43};

#endif
