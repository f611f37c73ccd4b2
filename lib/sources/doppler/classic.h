/* What the classic methods share: audio at 2400 samples/s in, a row each quarter second out. */
#ifndef CTG_DOPPLER_CLASSIC_H
#define CTG_DOPPLER_CLASSIC_H

#include "core/method.h"
#include "dsp/period.h"
#include "dsp/resampler.h"

#define CTG_CLASSIC_AUDIO_HZ 2400.0
#define CTG_CLASSIC_MIN_RATE_HZ 1000.0

typedef struct ctg_classic ctg_classic;

/** The first member of a classic method's state. The method fills in the first four members. */
struct ctg_classic {
    /** Takes the next sample of audio, which may be NaN. */
    void (*take)(ctg_classic *classic, double audio);
    /** The period at present, in samples of the envelope. */
    ctg_period (*period)(ctg_classic *classic);
    double envelope_hz;
    double delay_s; /**< From the time that a period describes to the latest audio. */

    const ctg_method_setup *setup;
    ctg_resampler *resampler;
    int64_t until_row; /**< Samples of audio. */
    size_t rates, doubtful_rates;
};

/** Returns false if the channel's rate cannot be converted. */
bool ctg_classic_start(ctg_classic *classic, const ctg_method_setup *setup, ctg_error *error);

/** A method's `push` and `finish`. */
bool ctg_classic_push(void *state, const ctg_samples *block, ctg_error *error);
bool ctg_classic_finish(void *state, ctg_error *error);

/** Frees what ctg_classic_start() made. */
void ctg_classic_stop(ctg_classic *classic);

#endif
