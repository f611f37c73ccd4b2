/* Written by scripts/training/grade.py. The weights are in the order of the terms in grade.c. */
#ifndef CTG_MORPHOLOGY_GRADE_MODEL_H
#define CTG_MORPHOLOGY_GRADE_MODEL_H

#include "analysis/morphology/grade.h"

static const ctg_grade_model CTG_GRADE_MODEL = {
    -0.1885, {0.04237, 0.0006935, 0.5156, 0.06271, 0.02274, 0.06341, 0.02549, 0.007894}, 0.6, 1.2};

#endif
