/* Turns the odds that a piece is false into a status. */
#ifndef CTG_MONITOR_VERDICT_H
#define CTG_MONITOR_VERDICT_H

#include "ctg/trace.h"
#include "sources/monitor/context.h"

/** What is remembered of the pieces so far. All zeros is the start. */
typedef struct {
    float fetal_bpm;
    ctg_last_rate mother; /**< From her own channel, or from what was taken for her. */
} ctg_verdicts;

/** CTG_STATUS_OK, CTG_STATUS_MATERNAL or CTG_STATUS_ARTEFACT, for the rates in the next piece. */
ctg_status ctg_next_verdict(ctg_verdicts *verdicts, const ctg_piece *piece);

#endif
