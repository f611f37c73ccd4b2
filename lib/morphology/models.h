/* Written by scripts/training/events.py. The weights are in the order of the features. */
#ifndef CTG_MORPHOLOGY_MODELS_H
#define CTG_MORPHOLOGY_MODELS_H

#include "morphology/humps.h"

static const ctg_hump_model CTG_ACCELERATION_MODEL = {
    1.688, {-1.111, 0.079, 0.971, 0.852, -0.599, -1.106}, 0.38};
static const ctg_hump_model CTG_DECELERATION_MODEL = {
    -7.606, {-0.960, 1.307, 0.396, 1.033, -0.770, -0.157}, 0.41};
static const ctg_hump_model CTG_CONTRACTION_MODEL = {
    -8.133, {2.570, -0.829, -1.500, -1.799, 1.419, 0.000}, 0.43};

#endif
