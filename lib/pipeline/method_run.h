/* Runs a method over a recording and puts its results on the record's clock. */
#ifndef CTG_PIPELINE_METHOD_RUN_H
#define CTG_PIPELINE_METHOD_RUN_H

#include "ctg/pipeline.h"

/** As ctg_follow() for a record that holds a recording; with no `listener`, as ctg_derive(). */
bool ctg_run_method(ctg_record *record, const ctg_analysis *analysis, unsigned wanted,
                    ctg_listener listener, void *context, ctg_error *error);

#endif
