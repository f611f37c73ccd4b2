#include "sources/pulse/wave.h"

#include <math.h>

/* Samples in the fastest cycle. */
static const double FEWEST_SAMPLES = 4, ENOUGH_SAMPLES = 25;

bool ctg_wave_start(ctg_wave *wave, const ctg_method_setup *setup, ctg_error *error) {
    const ctg_channel *channel = &setup->channels[0];
    const ctg_analysis *analysis = &setup->analysis;
    double shortest = 60 * channel->rate_hz / analysis->max_bpm;
    if (shortest < FEWEST_SAMPLES)
        return CTG_FAIL(error,
                        "channel %s is sampled at %g Hz, which shows rates up to %g a minute; "
                        "lower `max-bpm`, or check `source`",
                        channel->label, channel->rate_hz, 60 * channel->rate_hz / FEWEST_SAMPLES);
    if (setup->channel_count > 1)
        ctg_warn(setup->warnings, "the rate is that of channel %s; `channels` chooses another",
                 channel->label);
    double factor = fmax(floor(shortest / ENOUGH_SAMPLES), 1);
    *wave = (ctg_wave){.rate_hz = channel->rate_hz / factor,
                       .first_s = (factor - 1) / 2 / channel->rate_hz,
                       .shortest = shortest / factor,
                       .longest = 60 * channel->rate_hz / factor / analysis->min_bpm,
                       .factor = (size_t)factor};
    return true;
}
