/* The analysis "compare". It has no work for a single record: run it with ctg_study_run(). */
#ifndef CTG_FORMATS_STUDY_DEFINITION_H
#define CTG_FORMATS_STUDY_DEFINITION_H

#include "core/job.h"
#include "formats/study/study.h"

typedef struct {
    ctg_settings shared;
    ctg_compare_settings compare;
} ctg_compare_options;

extern const ctg_definition ctg_compare_definition;

/** Writes the figures, or the pairs, of each comparison that did not fail. */
bool ctg_write_study(ctg_sink *table, const ctg_study *study, ctg_error *error);

#endif
