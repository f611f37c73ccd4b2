/* A running method with the classic gate behind it, if the analysis asks for the gate. */
#ifndef CTG_PIPELINE_GATED_METHOD_H
#define CTG_PIPELINE_GATED_METHOD_H

#include "core/method.h"
#include "pipeline/interval_gate.h"

/** Must stay where it is while open. All zeros is closed. */
typedef struct {
    const ctg_method *method;
    ctg_method_setup setup;
    void *state;
    ctg_interval_gate row_gate, beat_gate;
    double beat_phase; /**< Beats that the rows have spanned since the gate last counted one. */
    bool bypass;       /**< Leaves the results as they are, whatever the analysis says. */
} ctg_gated_method;

bool ctg_gated_open(ctg_gated_method *gated, const ctg_method *method,
                    const ctg_method_setup *setup, ctg_error *error);

/** Passes on the next samples, or with NULL the end of the signal. */
bool ctg_gated_push(ctg_gated_method *gated, const ctg_samples *block, ctg_error *error);

void ctg_gated_close(ctg_gated_method *gated);

#endif
