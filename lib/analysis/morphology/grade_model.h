/* Written by scripts/training/grade.py. The weights are in the order of the terms in grade.c. */
#ifndef CTG_MORPHOLOGY_GRADE_MODEL_H
#define CTG_MORPHOLOGY_GRADE_MODEL_H

#include "analysis/morphology/additive_model.h"

static const ctg_grade_model CTG_GRADE_MODEL = {
    -0.1885, {0.04251, 0.0006934, 0.5188, 0.06235, 0.02274, 0.06198, 0.02548, 0.00785}, 0.6, 1.2};

#endif
