/* Evens out noise over leads and frequencies, so that a matched filter is the best detector. */
#ifndef CTG_ABDOMINAL_WHITEN_H
#define CTG_ABDOMINAL_WHITEN_H

#include "sources/abdominal/lead_buffer.h"

enum { CTG_MAX_ABDOMINAL_LEADS = 64, CTG_MAX_COMPONENTS = 8 };

/** How much of each lead is in each component. */
typedef struct {
    float gains[CTG_MAX_ABDOMINAL_LEADS][CTG_MAX_COMPONENTS];
} ctg_mixture;

/** Divides each lead by its usual size, which bursts and beats do not sway. */
bool ctg_equalise(ctg_lead_buffer *buffer, ctg_error *error);

/**
 * Makes `white` the strongest principal components of `signal`, each scaled so that `noise`, a
 * buffer of the same shape, would have unit power. One weaker than `floor` times the strongest is
 * scaled as if it were that strong. `white_noise` is the same of `noise`, or NULL. False if memory
 * runs out.
 */
bool ctg_whiten_leads(const ctg_lead_buffer *signal, const ctg_lead_buffer *noise, double floor,
                      ctg_lead_buffer *white, ctg_lead_buffer *white_noise, ctg_mixture *mixture,
                      ctg_error *error);

/** Replaces both by what an autoregression fitted to `noise` cannot predict. That delays a little.
 */
bool ctg_whiten_spectrum(ctg_lead_buffer *signal, ctg_lead_buffer *noise, ctg_error *error);

/** Makes `sources` the independent components of `signal` with the sharpest peaks (FastICA). */
bool ctg_independent_sources(const ctg_lead_buffer *signal, ctg_lead_buffer *sources,
                             ctg_error *error);

#endif
