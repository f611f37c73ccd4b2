/* One lead's QRS band and its envelope, at a working rate and with no delay. */
#ifndef CTG_ECG_LEAD_FILTER_H
#define CTG_ECG_LEAD_FILTER_H

#include "ctg/pipeline.h"
#include "dsp/history.h"

enum { CTG_LEAD_MAX_HZ = 400 };

/** All zeros is cleared. */
typedef struct {
    double rate_hz; /**< The working rate: the input's over a whole number. */
    int64_t count;  /**< Working samples so far. Sample i is at i / rate_hz. */
    /** The band, and its envelope: NaN where the lead is missing, and 0 where it is flat. */
    ctg_history band, envelope;

    double *kernel, *smoother;
    size_t reach, smoother_reach, stride, countdown;
    ctg_history input, states, power;
    double last_sample, level;
    size_t flat_run, flat_length;
} ctg_lead_filter;

/** Keeps `kept_s` of results. Clear it afterwards, even on failure. */
bool ctg_lead_filter_init(ctg_lead_filter *filter, double rate_hz, ctg_subject subject,
                          double kept_s, ctg_error *error);
void ctg_lead_filter_clear(ctg_lead_filter *filter);

/** Takes a sample, which may be NaN. Returns whether `count` has grown. */
bool ctg_lead_filter_step(ctg_lead_filter *filter, double sample);

/** The sum of the products of two stretches. */
double ctg_lead_dot(const double *a, const double *b, size_t count);

/* Each points at working sample `index`, among its neighbours. Before 0 the lead is missing. */
static inline const double *ctg_lead_band(const ctg_lead_filter *filter, int64_t index) {
    return ctg_history_view(&filter->band) + filter->band.length -
           (filter->count + (int64_t)filter->smoother_reach - index);
}

static inline const double *ctg_lead_envelope(const ctg_lead_filter *filter, int64_t index) {
    return ctg_history_view(&filter->envelope) + filter->envelope.length - (filter->count - index);
}

#endif
