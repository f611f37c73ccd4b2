/* Notes on a chart where the fetal QRS changes in size and shape, as it does when the fetus turns.
 */
#ifndef CTG_MOVEMENT_TURNING_H
#define CTG_MOVEMENT_TURNING_H

#include "analysis/movement/chart.h"
#include "ctg/separation.h"

/** No note is written further than this before the beat that brings it. */
#define CTG_TURNING_LAG_S 9.0

typedef struct ctg_turning ctg_turning;

/** `origin_s` is of the chart's step 0. Returns NULL if memory runs out. Free with free(). */
ctg_turning *ctg_turning_new(ctg_chart *chart, double origin_s, ctg_error *error);

bool ctg_turning_push(ctg_turning *turning, const ctg_separated *block, ctg_error *error);

#endif
