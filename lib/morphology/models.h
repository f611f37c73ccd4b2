/* Written by scripts/training/events.py. The weights are in the order of the features. */
#ifndef CTG_MORPHOLOGY_MODELS_H
#define CTG_MORPHOLOGY_MODELS_H

#include "morphology/humps.h"

static const ctg_hump_model CTG_ACCELERATION_MODEL = {
    1.578, {-0.181, 0.837, 0.889, -1.195, -1.281, -0.246, 0.305}, 0.37};
static const ctg_hump_model CTG_DECELERATION_MODEL = {
    -6.855, {1.415, 0.316, 0.905, -0.675, -0.014, -0.765, -2.141}, 0.41};
static const ctg_hump_model CTG_CONTRACTION_MODEL = {
    -8.133, {2.570, -0.829, -1.500, -1.799, 1.419, 0.000, 0.000}, 0.43};

#endif
