/* The classic gate: drops an interval far from the stored one, until the new rate persists. */
#ifndef CTG_PIPELINE_INTERVAL_GATE_H
#define CTG_PIPELINE_INTERVAL_GATE_H

#include "ctg/pipeline.h"

/** Start as {.options = ...}. */
typedef struct {
    ctg_gate_options options;
    double stored_ms; /**< 0 before the first interval. */
    int rejections;   /**< In a row. */
} ctg_interval_gate;

bool ctg_interval_gate_accepts(ctg_interval_gate *gate, double interval_ms);

#endif
