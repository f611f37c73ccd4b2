/* Finds fetal movements in a recording that is one side of a comparison. */
#ifndef CTG_FORMATS_STUDY_MOVEMENT_SEARCH_H
#define CTG_FORMATS_STUDY_MOVEMENT_SEARCH_H

#include "ctg/movement.h"

/** Whether a source is one that shows movement, and no heart. `source` may be NULL. */
bool ctg_is_movement_only_source(const char *source);

/** Replaces the record's events by the movements that ctg-movement finds in it by default. */
bool ctg_find_movements(ctg_record *record, ctg_analysis analysis, ctg_error *error);

#endif
