/* Hands on a lead's beats, and the very trace that follows from them once they are printed. */
#ifndef CTG_ECG_LEAD_OUTPUT_H
#define CTG_ECG_LEAD_OUTPUT_H

#include "core/method.h"

typedef struct {
    const ctg_method_setup *setup;
    size_t next_row;
    bool has_beat;
    bool may_be_adult; /**< No option, label or warning has yet said whose heart it is. */
} ctg_lead_output;

ctg_lead_output ctg_lead_output_start(const ctg_method_setup *setup);

/** Notes a lead that is used, and warns if it is an adult's while the subject is not. */
void ctg_lead_output_use(ctg_lead_output *output, const ctg_channel *lead);

/** Each returns false if memory runs out. */
bool ctg_lead_output_beat(ctg_lead_output *output, ctg_beat beat, ctg_error *error);
/** Says that no interval will cover the time up to `time_s`. */
bool ctg_lead_output_lost(ctg_lead_output *output, double time_s, ctg_error *error);

#endif
