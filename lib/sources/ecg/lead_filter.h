/* One lead's QRS band and its envelope, at a working rate and with no delay. */
#ifndef CTG_ECG_LEAD_FILTER_H
#define CTG_ECG_LEAD_FILTER_H

#include "ctg/pipeline.h"
#include "dsp/history.h"

enum {
    CTG_LEAD_MAX_HZ = 400, /**< Of any working rate. */
    CTG_LEAD_BLOCK = 256,  /**< The most working samples that one push makes. */
};

/** All zeros is cleared. */
typedef struct {
    double rate_hz; /**< The working rate: the input's over `stride`. */
    size_t stride;
    int64_t count; /**< Working samples so far. Sample i is at i / rate_hz. */
    /** The band, and its envelope: NaN where the lead is missing, and 0 where it is flat. */
    ctg_history band, envelope;

    double *kernel, *smoother;
    size_t reach, smoother_reach;
    /** The input that later outputs need: the step to each sample, and its faults. */
    double *steps;
    uint8_t *faults;
    size_t filled;
    double *scratch;
    double last_sample;
    size_t flat_run, flat_length;
} ctg_lead_filter;

/**
 * The working rate suits `subject`, and the band suits `lead_subject`. After a push, it holds the
 * results from `kept_s` before that push on. Clear it afterwards, even on failure.
 */
bool ctg_lead_filter_init(ctg_lead_filter *filter, double rate_hz, ctg_subject subject,
                          ctg_subject lead_subject, double kept_s, ctg_error *error);
void ctg_lead_filter_clear(ctg_lead_filter *filter);

/**
 * Takes `count` samples, at most CTG_LEAD_BLOCK times the stride. Those that are NaN, or that
 * `samples` is too short to hold, are missing.
 */
void ctg_lead_filter_push(ctg_lead_filter *filter, ctg_samples samples, size_t count);

/* Each points at working sample `index`, among its neighbours. Before 0 the lead is missing. */
static inline const double *ctg_lead_band(const ctg_lead_filter *filter, int64_t index) {
    return ctg_history_view(&filter->band) + filter->band.length -
           (filter->count + (int64_t)filter->smoother_reach - index);
}

static inline const double *ctg_lead_envelope(const ctg_lead_filter *filter, int64_t index) {
    return ctg_history_view(&filter->envelope) + filter->envelope.length - (filter->count - index);
}

#endif
