/* Written by scripts/training/events.py. The weights are in the order of the features. */
#ifndef CTG_MORPHOLOGY_EVENT_MODELS_H
#define CTG_MORPHOLOGY_EVENT_MODELS_H

#include "analysis/morphology/baseline.h"

static const ctg_baseline_parameters CTG_BASELINE_PARAMETERS = {25, 0.25, 135, 20, 14};
static const ctg_deflection_model CTG_ACCELERATION_MODEL = {
    1.674, {-0.108, 0.793, 0.685, -0.236, -1.328, -0.477, 0.085}, 0.37};
static const ctg_deflection_model CTG_DECELERATION_MODEL = {
    -7.039, {1.404, 0.367, 0.972, -0.995, -0.068, -0.791, -1.765}, 0.41};
static const ctg_deflection_model CTG_CONTRACTION_MODEL = {
    -8.133, {2.570, -0.829, -1.500, -1.799, 1.419, 0.000, 0.000}, 0.43};

#endif
