/* Written by scripts/training/events.py. The weights are in the order of the features. */
#ifndef CTG_MORPHOLOGY_MODELS_H
#define CTG_MORPHOLOGY_MODELS_H

#include "morphology/humps.h"

static const ctg_hump_model CTG_ACCELERATION_MODEL = {
    3.792, {-1.226, -0.053, 0.962, 0.786, -0.665, -1.297}, 0.37};
static const ctg_hump_model CTG_DECELERATION_MODEL = {
    -6.400, {-0.638, 0.984, 0.366, 0.953, -0.832, -0.111}, 0.40};
static const ctg_hump_model CTG_CONTRACTION_MODEL = {
    -8.133, {2.570, -0.829, -1.500, -1.799, 1.419, 0.000}, 0.43};

#endif
