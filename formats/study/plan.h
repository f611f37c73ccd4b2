/* Works out which record is compared with which. */
#ifndef CTG_FORMATS_STUDY_PLAN_H
#define CTG_FORMATS_STUDY_PLAN_H

#include "formats/study/comparison.h"

/** Lists the pairs. Files given as operands are loaded; those of a folder or manifest are not. */
bool ctg_plan_study(ctg_study *study, ctg_error *error);

#endif
