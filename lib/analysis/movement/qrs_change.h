/* Notes in a level buffer where the fetal QRS changes in size and shape, as it does when the fetus
 * turns.
 */
#ifndef CTG_MOVEMENT_QRS_CHANGE_H
#define CTG_MOVEMENT_QRS_CHANGE_H

#include "analysis/movement/level_buffer.h"
#include "ctg/separation.h"

/** No note is written further than this before the beat that brings it. */
#define CTG_QRS_CHANGE_LAG_S 9.0

typedef struct ctg_qrs_change ctg_qrs_change;

/** `origin_s` is of the buffer's step 0. Returns NULL if memory runs out. Free with free(). */
ctg_qrs_change *ctg_qrs_change_new(ctg_level_buffer *buffer, double origin_s, ctg_error *error);

bool ctg_qrs_change_push(ctg_qrs_change *tracker, const ctg_separated *block, ctg_error *error);

#endif
