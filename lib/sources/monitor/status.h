/* Turns the odds that a segment is false into a status. */
#ifndef CTG_MONITOR_STATUS_H
#define CTG_MONITOR_STATUS_H

#include "ctg/trace.h"
#include "sources/monitor/features.h"

/** What is remembered of the segments so far. All zeros is the start. */
typedef struct {
    float fetal_bpm;
    ctg_last_rate mother; /**< From her own channel, or from what was taken for her. */
} ctg_status_rule;

/** CTG_STATUS_OK, CTG_STATUS_MATERNAL or CTG_STATUS_ARTEFACT, for the rates in the next segment. */
ctg_status ctg_segment_status(ctg_status_rule *rule, const ctg_rate_segment *segment);

#endif
