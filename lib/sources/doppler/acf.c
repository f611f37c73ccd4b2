#include "sources/doppler/acf.h"

#include <math.h>

#include "core/array.h"
#include "dsp/autocorrelator.h"
#include "dsp/biquad.h"
#include "sources/doppler/classic.h"

enum { REDUCTION = 10 };
static const double ENVELOPE_HZ = CTG_CLASSIC_AUDIO_HZ / REDUCTION;
static const double BAND_LOW_HZ = 100, BAND_HIGH_HZ = 500;

typedef struct {
    ctg_classic classic;
    ctg_biquad highpass, lowpass;
    double before, latest; /* The last two filtered samples. */
    double peak;           /* The last positive peak, held until the next. */
    double sum;
    int summed;
    ctg_autocorrelator *estimator;
} acf_method;

static double hold_peak(acf_method *acf, double audio) {
    double next = ctg_biquad_step(&acf->lowpass, ctg_biquad_step(&acf->highpass, audio));
    bool is_peak = (acf->latest > 0) & (acf->latest > acf->before) & (acf->latest >= next);
    acf->peak = is_peak ? acf->latest : acf->peak;
    acf->before = acf->latest;
    acf->latest = next;
    return acf->peak;
}

static void take(ctg_classic *classic, double audio) {
    acf_method *acf = (acf_method *)classic;
    acf->sum += isnan(audio) ? NAN : hold_peak(acf, audio);
    if (++acf->summed < REDUCTION)
        return;
    ctg_autocorrelator_push(acf->estimator, acf->sum / REDUCTION);
    acf->sum = 0;
    acf->summed = 0;
}

static ctg_period period(ctg_classic *classic) {
    return ctg_autocorrelator_period(((acf_method *)classic)->estimator);
}

static void close_acf(void *state) {
    acf_method *acf = state;
    if (!acf)
        return;
    ctg_classic_stop(&acf->classic);
    ctg_autocorrelator_free(acf->estimator);
    free(acf);
}

static void *open_acf(const ctg_method_setup *setup, ctg_error *error) {
    acf_method *acf = ctg_allocate(1, sizeof *acf, error);
    if (!acf)
        return NULL;
    const ctg_analysis *analysis = &setup->analysis;
    ctg_autocorrelator_options options = {
        .shortest = (size_t)lround(60 * ENVELOPE_HZ / analysis->max_bpm),
        .longest = (size_t)lround(60 * ENVELOPE_HZ / analysis->min_bpm),
        .epsilon = isnan(analysis->acf_epsilon) ? CTG_ACF_EPSILON : analysis->acf_epsilon,
    };
    acf->highpass = ctg_biquad_highpass(BAND_LOW_HZ, CTG_Q_BUTTERWORTH, CTG_CLASSIC_AUDIO_HZ);
    acf->lowpass = ctg_biquad_lowpass(BAND_HIGH_HZ, CTG_Q_BUTTERWORTH, CTG_CLASSIC_AUDIO_HZ);
    acf->estimator = ctg_autocorrelator_new(&options, error);
    if (acf->estimator) {
        /* The filters, the hold and the mean together delay the envelope by about one sample. */
        double delay_s = (ctg_autocorrelator_delay(acf->estimator) + 1) / ENVELOPE_HZ;
        acf->classic = (ctg_classic){
            .take = take, .period = period, .envelope_hz = ENVELOPE_HZ, .delay_s = delay_s};
        if (ctg_classic_start(&acf->classic, setup, error))
            return acf;
    }
    close_acf(acf);
    return NULL;
}

const ctg_method ctg_doppler_acf = {
    .source = "doppler",
    .name = "acf",
    .gives = CTG_TRACE,
    .classic = true,
    .per_probe = true,
    .min_rate_hz = CTG_CLASSIC_MIN_RATE_HZ,
    .min_duration_s = 3,
    .open = open_acf,
    .push = ctg_classic_push,
    .finish = ctg_classic_finish,
    .close = close_acf,
};
