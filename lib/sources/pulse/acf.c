/* The rate of a periodic wave by autocorrelation, after a high-pass filter. */
#include "sources/pulse/acf.h"

#include <math.h>

#include "core/array.h"
#include "dsp/autocorrelator.h"
#include "dsp/biquad.h"
#include "sources/doppler/acf.h"
#include "sources/pulse/wave.h"

/* The estimator finds a peak in noise too, but the wave then differs from one period to the next.
 */
static const double MIN_QUALITY = 0.5;
static const double FILTER_RESIDUE = 1e-90; /* The filter leaves less than this of a flat line. */

typedef struct {
    const ctg_method_setup *setup;
    ctg_wave wave;
    ctg_biquad highpass; /* The estimator keeps the mean, which would drown a pulse. */
    double level;        /* The first sample since a gap; NaN within one. */
    ctg_autocorrelator *estimator;
    int64_t samples, rows;
} acf_state;

static void close_acf(void *opaque) {
    acf_state *state = opaque;
    if (state)
        ctg_autocorrelator_free(state->estimator);
    free(state);
}

static void *open_acf(const ctg_method_setup *setup, ctg_error *error) {
    ctg_wave wave;
    if (!ctg_wave_start(&wave, setup, error))
        return NULL;
    acf_state *state = ctg_allocate(1, sizeof *state, error);
    if (!state)
        return NULL;
    double epsilon = setup->analysis.acf_epsilon;
    ctg_autocorrelator_options options = {(size_t)lround(wave.shortest),
                                          (size_t)lround(wave.longest),
                                          isnan(epsilon) ? CTG_ACF_EPSILON : epsilon};
    *state = (acf_state){.setup = setup,
                         .wave = wave,
                         .highpass = ctg_biquad_highpass(1 / wave.longest, CTG_Q_BUTTERWORTH, 1),
                         .level = NAN,
                         .estimator = ctg_autocorrelator_new(&options, error)};
    if (state->estimator)
        return state;
    close_acf(state);
    return NULL;
}

static double remove_baseline(acf_state *state, double sample) {
    if (isnan(sample) || isnan(state->level)) {
        state->level = sample;
        ctg_biquad_settle(&state->highpass, 0);
    }
    double value = isnan(sample) ? NAN : ctg_biquad_step(&state->highpass, sample - state->level);
    return fabs(value) < FILTER_RESIDUE ? 0 : value;
}

static bool give_rows(acf_state *state, ctg_error *error) {
    double described = (double)state->samples - 1 - ctg_autocorrelator_delay(state->estimator);
    double described_s = state->wave.first_s + described / state->wave.rate_hz;
    for (; (double)state->rows / CTG_TRACE_HZ <= described_s; state->rows++) {
        ctg_period period = ctg_autocorrelator_period(state->estimator);
        ctg_trace_row row = ctg_trace_lost_row();
        if (period.quality >= MIN_QUALITY) {
            row.status = CTG_STATUS_OK;
            row.fhr_bpm = 60 * state->wave.rate_hz / period.samples;
            row.quality = period.quality;
        }
        if (state->setup->trace && !ctg_trace_append(state->setup->trace, &row, error))
            return false;
    }
    return true;
}

static bool push_acf(void *opaque, const ctg_samples *block, ctg_error *error) {
    acf_state *state = opaque;
    for (size_t i = 0; i < block->count; i++) {
        double sample;
        if (!ctg_wave_step(&state->wave, block->values[i], &sample))
            continue;
        ctg_autocorrelator_push(state->estimator, remove_baseline(state, sample));
        state->samples++;
        if (!give_rows(state, error))
            return false;
    }
    return true;
}

static bool finish_acf(void *opaque, ctg_error *error) {
    return give_rows(opaque, error);
}

const ctg_method ctg_pulse_acf = {
    .source = "pulse",
    .name = "acf",
    .gives = CTG_TRACE,
    .classic = true,
    .min_duration_s = 3,
    .open = open_acf,
    .push = push_acf,
    .finish = finish_acf,
    .close = close_acf,
};
