#include "pipeline/gated_method.h"

#include <math.h>

bool ctg_gated_open(ctg_gated_method *gated, const ctg_method *method,
                    const ctg_method_setup *setup, ctg_error *error) {
    ctg_interval_gate gate = {.options = setup->analysis.gate_options};
    *gated =
        (ctg_gated_method){method, *setup, NULL, gate, gate, 1, setup->analysis.gate != CTG_ON};
    gated->state = method->open(&gated->setup, error);
    return gated->state != NULL;
}

/* The gate counts beats and not rows, so a row between two beats is judged without counting. */
static bool accepts_row(ctg_gated_method *gated, double bpm) {
    ctg_interval_gate trial = gated->row_gate;
    bool accepted = ctg_interval_gate_accepts(&trial, 60000 / bpm);
    if (gated->beat_phase >= 1) {
        gated->beat_phase -= 1;
        gated->row_gate = trial;
    }
    gated->beat_phase += bpm / 60 / CTG_TRACE_HZ;
    return accepted;
}

static bool gate_rows(ctg_gated_method *gated, size_t first, ctg_error *error) {
    ctg_trace *trace = gated->setup.trace;
    for (size_t i = first; trace && i < trace->count; i++) {
        ctg_trace_row row = ctg_trace_get(trace, i);
        if (row.status != CTG_STATUS_OK || accepts_row(gated, row.fhr_bpm))
            continue;
        row.status = CTG_STATUS_ARTEFACT;
        row.raw_bpm = row.fhr_bpm;
        if (!ctg_trace_set(trace, i, &row, error))
            return false;
    }
    return true;
}

static void gate_beats(ctg_gated_method *gated, size_t first) {
    ctg_beats *beats = gated->setup.beats;
    for (size_t i = first; beats && i < beats->count; i++) {
        double *rr_ms = &beats->items[i].rr_ms;
        if (!isnan(*rr_ms) && !ctg_interval_gate_accepts(&gated->beat_gate, *rr_ms))
            *rr_ms = NAN;
    }
}

bool ctg_gated_push(ctg_gated_method *gated, const ctg_samples *block, ctg_error *error) {
    size_t rows = gated->setup.trace ? gated->setup.trace->count : 0;
    size_t beats = gated->setup.beats ? gated->setup.beats->count : 0;
    if (!(block ? gated->method->push(gated->state, block, error)
                : gated->method->finish(gated->state, error)))
        return false;
    if (gated->bypass)
        return true;
    gate_beats(gated, beats);
    return gate_rows(gated, rows, error);
}

void ctg_gated_close(ctg_gated_method *gated) {
    if (gated->state)
        gated->method->close(gated->state);
    gated->state = NULL;
}
