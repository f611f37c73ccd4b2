#include "sources/doppler/classic.h"

#include <math.h>

/* Neither method removes the envelope's mean, so steady noise can pass for a heart. */
static const double DOUBTFUL_QUALITY = 0.5;
static const double DOUBTFUL_SHARE = 0.25;

bool ctg_classic_start(ctg_classic *classic, const ctg_method_setup *setup, ctg_error *error) {
    classic->setup = setup;
    classic->until_row = llround(classic->delay_s * CTG_CLASSIC_AUDIO_HZ) + 1;
    classic->resampler = ctg_resampler_new(setup->channels[0].rate_hz, CTG_CLASSIC_AUDIO_HZ, error);
    return classic->resampler != NULL;
}

void ctg_classic_stop(ctg_classic *classic) {
    ctg_resampler_free(classic->resampler);
}

static bool append_row(ctg_classic *classic, ctg_error *error) {
    ctg_period period = classic->period(classic);
    ctg_trace_row row = ctg_trace_lost_row();
    if (!isnan(period.samples)) {
        row.status = CTG_STATUS_OK;
        row.fhr_bpm = 60 * classic->envelope_hz / period.samples;
        row.quality = period.quality;
        classic->rates++;
        classic->doubtful_rates += period.quality < DOUBTFUL_QUALITY;
    }
    return !classic->setup->trace || ctg_trace_append(classic->setup->trace, &row, error);
}

/* A NULL `block` ends the signal. */
static bool advance(ctg_classic *classic, const ctg_samples *block, ctg_error *error) {
    ctg_samples audio;
    if (!ctg_resample(classic->resampler, block, &audio, error))
        return false;
    for (size_t i = 0; i < audio.count; i++) {
        classic->take(classic, audio.values[i]);
        if (--classic->until_row > 0)
            continue;
        classic->until_row = (int64_t)(CTG_CLASSIC_AUDIO_HZ / CTG_TRACE_HZ);
        if (!append_row(classic, error))
            return false;
    }
    return true;
}

bool ctg_classic_push(void *state, const ctg_samples *block, ctg_error *error) {
    return advance(state, block, error);
}

bool ctg_classic_finish(void *state, ctg_error *error) {
    ctg_classic *classic = state;
    if (!advance(classic, NULL, error))
        return false;
    if ((double)classic->doubtful_rates > DOUBTFUL_SHARE * (double)classic->rates)
        ctg_warn(classic->setup->warnings,
                 "%.0f%% of the rates found have a quality under %g, and a classic method can "
                 "take noise for a heart; check them with the default method",
                 100 * (double)classic->doubtful_rates / (double)classic->rates, DOUBTFUL_QUALITY);
    return true;
}
