#include "sources/doppler/pitch.h"

#include <math.h>

#include "core/array.h"
#include "dsp/biquad.h"
#include "dsp/pitch_finder.h"
#include "sources/doppler/classic.h"

enum { REDUCTION = 12 };
static const double ENVELOPE_HZ = CTG_CLASSIC_AUDIO_HZ / REDUCTION;
static const double SMOOTHING_HZ = 10;
static const double SMOOTHING_DELAY_S = 0.0217; /* 1.362 / (2 pi 10 Hz), for this Bessel filter. */
static const double LOWEST_BPM = 40;
static const double LOSS_RHO = 0.85;

typedef struct {
    ctg_classic classic;
    ctg_biquad smoothing;
    int taken; /* Since the last sample of the envelope. */
    bool missing;
    ctg_pitch_finder *estimator;
} pitch_method;

static void take(ctg_classic *classic, double audio) {
    pitch_method *pitch = (pitch_method *)classic;
    pitch->missing |= isnan(audio) != 0;
    double envelope = isnan(audio) ? NAN : ctg_biquad_step(&pitch->smoothing, fabs(audio));
    if (++pitch->taken < REDUCTION)
        return;
    ctg_pitch_finder_push(pitch->estimator, pitch->missing ? NAN : envelope);
    pitch->taken = 0;
    pitch->missing = false;
}

static ctg_period period(ctg_classic *classic) {
    return ctg_pitch_finder_period(((pitch_method *)classic)->estimator);
}

static void close_pitch(void *state) {
    pitch_method *pitch = state;
    if (!pitch)
        return;
    ctg_classic_stop(&pitch->classic);
    ctg_pitch_finder_free(pitch->estimator);
    free(pitch);
}

static void *open_pitch(const ctg_method_setup *setup, ctg_error *error) {
    const ctg_analysis *analysis = &setup->analysis;
    if (analysis->max_bpm <= LOWEST_BPM) {
        ctg_error_set(error, 0, "method pitch finds no rate under %g bpm; use another method",
                      LOWEST_BPM);
        return NULL;
    }
    pitch_method *pitch = ctg_allocate(1, sizeof *pitch, error);
    if (!pitch)
        return NULL;
    ctg_pitch_options options = {
        .shortest = (size_t)lround(60 * ENVELOPE_HZ / analysis->max_bpm),
        .longest = (size_t)lround(60 * ENVELOPE_HZ / fmax(analysis->min_bpm, LOWEST_BPM)),
        .loss_rho = LOSS_RHO,
    };
    pitch->smoothing = ctg_biquad_bessel(SMOOTHING_HZ, CTG_CLASSIC_AUDIO_HZ);
    pitch->estimator = ctg_pitch_finder_new(&options, error);
    if (pitch->estimator) {
        double delay_s = ctg_pitch_finder_delay(pitch->estimator) / ENVELOPE_HZ + SMOOTHING_DELAY_S;
        pitch->classic = (ctg_classic){
            .take = take, .period = period, .envelope_hz = ENVELOPE_HZ, .delay_s = delay_s};
        if (ctg_classic_start(&pitch->classic, setup, error))
            return pitch;
    }
    close_pitch(pitch);
    return NULL;
}

const ctg_method ctg_doppler_pitch = {
    .source = "doppler",
    .name = "pitch",
    .gives = CTG_TRACE,
    .classic = true,
    .per_probe = true,
    .min_rate_hz = CTG_CLASSIC_MIN_RATE_HZ,
    .min_duration_s = 3.25,
    .open = open_pitch,
    .push = ctg_classic_push,
    .finish = ctg_classic_finish,
    .close = close_pitch,
};
