/* Written by scripts/training/events.py. The weights are in the order of the features. */
#ifndef CTG_MORPHOLOGY_MODELS_H
#define CTG_MORPHOLOGY_MODELS_H

#include "morphology/humps.h"

static const ctg_hump_model CTG_ACCELERATION_MODEL = {
    1.642, {-0.229, 0.852, 0.837, -1.009, -1.221, -0.391, 0.541}, 0.37};
static const ctg_hump_model CTG_DECELERATION_MODEL = {
    -6.338, {1.317, 0.398, 0.923, -0.501, -0.120, -0.977, -1.857}, 0.41};
static const ctg_hump_model CTG_CONTRACTION_MODEL = {
    -8.133, {2.570, -0.829, -1.500, -1.799, 1.419, 0.000, 0.000}, 0.43};

#endif
