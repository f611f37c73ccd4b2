/*
 * The classic threshold detector for a direct lead: a high-pass filter, a full-wave rectifier, an
 * adaptive threshold and a refractory period. ctg-ecg(7) describes it.
 */
#include "sources/ecg/peak.h"

#include <math.h>

#include "core/array.h"
#include "dsp/biquad.h"
#include "dsp/stats.h"
#include "sources/ecg/lead_output.h"

static const double HIGH_PASS_HZ = 10;
/* The threshold stands for the operator's knob: a share of the median of the largest values in the
 * latest spans, each long enough to hold a beat. */
static const double THRESHOLD_SHARE = 0.5, SPAN_S = 2;
enum { SPANS = 5 };
/* Less than this share of the lead's own level is the filter's rounding. */
static const double ROUNDING_FLOOR = 1e-9;

typedef struct {
    ctg_lead_output output;
    double rate_hz, hold_off, longest; /* The last two in samples. */
    ctg_biquad filter;
    bool settled;
    double *span; /* Rectified samples that await their threshold. */
    size_t span_length, filled;
    double tops[SPANS];
    size_t top_count;
    int64_t now;
    double last_pulse;
    bool follows; /* No gap has come since the last pulse. */
} peak_state;

static void close_peak(void *opaque) {
    peak_state *state = opaque;
    if (state)
        free(state->span);
    free(state);
}

static void *open_peak(const ctg_method_setup *setup, ctg_error *error) {
    peak_state *state = ctg_allocate(1, sizeof *state, error);
    if (!state)
        return NULL;
    if (setup->channel_count > 1)
        ctg_warn(setup->warnings, "method peak takes one lead, and used %s; choose with `channels`",
                 setup->channels[0].label);
    double rate_hz = setup->channels[0].rate_hz;
    *state = (peak_state){.output = ctg_lead_output_start(setup),
                          .rate_hz = rate_hz,
                          .hold_off = rate_hz * 60 / setup->analysis.max_bpm,
                          .longest = rate_hz * 60 / setup->analysis.min_bpm,
                          .filter = ctg_biquad_highpass(HIGH_PASS_HZ, CTG_Q_BUTTERWORTH, rate_hz),
                          .span_length = (size_t)ceil(SPAN_S * rate_hz),
                          .last_pulse = -INFINITY};
    ctg_lead_output_use(&state->output, &setup->channels[0]);
    state->span = ctg_allocate(state->span_length, sizeof(double), error);
    if (state->span)
        return state;
    close_peak(state);
    return NULL;
}

static double next_threshold(peak_state *state) {
    double top = 0, tops[SPANS];
    for (size_t i = 0; i < state->filled; i++)
        top = fmax(top, state->span[i]);
    if (top == 0)
        return INFINITY;
    state->tops[state->top_count++ % SPANS] = top;
    memcpy(tops, state->tops, sizeof tops);
    return THRESHOLD_SHARE * ctg_median(tops, ctg_min_size(state->top_count, SPANS));
}

static bool search_span(peak_state *state, ctg_error *error) {
    double threshold = next_threshold(state);
    for (size_t i = 0; i < state->filled; i++, state->now++) {
        double since = (double)state->now - state->last_pulse;
        if (isnan(state->span[i]) || since > state->longest)
            state->follows = false;
        if (!(state->span[i] > threshold) || since < state->hold_off)
            continue;
        ctg_beat beat = {(double)state->now / state->rate_hz,
                         state->follows ? 1000 * since / state->rate_hz : NAN, NAN, 0};
        if (!ctg_lead_output_beat(&state->output, beat, error))
            return false;
        state->last_pulse = (double)state->now;
        state->follows = true;
    }
    state->filled = 0;
    return state->follows ||
           ctg_lead_output_lost(&state->output, (double)state->now / state->rate_hz, error);
}

static double rectified(peak_state *state, double sample) {
    if (!state->settled)
        ctg_biquad_settle(&state->filter, sample);
    double value = fabs(ctg_biquad_step(&state->filter, sample));
    state->settled = isfinite(value);
    if (!state->settled)
        return NAN;
    return value < ROUNDING_FLOOR * fabs(sample) + 1e-90 ? 0 : value;
}

static bool push_peak(void *opaque, const ctg_samples *block, ctg_error *error) {
    peak_state *state = opaque;
    for (size_t i = 0; i < block->count; i++) {
        state->span[state->filled++] = rectified(state, block->values[i]);
        if (state->filled == state->span_length && !search_span(state, error))
            return false;
    }
    return true;
}

static bool finish_peak(void *opaque, ctg_error *error) {
    return search_span(opaque, error);
}

const ctg_method ctg_ecg_peak = {
    .source = "ecg",
    .name = "peak",
    .gives = CTG_TRACE | CTG_BEATS,
    .classic = true,
    .min_rate_hz = 100,
    .min_duration_s = 2,
    .open = open_peak,
    .push = push_peak,
    .finish = finish_peak,
    .close = close_peak,
};
