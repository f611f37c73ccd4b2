/* WAV has no units: it knows only a full scale of 1, which other signals may far exceed. */
#include <math.h>

#include "core/array.h"
#include "formats/convert/convert.h"

typedef struct {
    const ctg_recording *source;
    double full_scale, peak;
    bool refuses_to_clip;
    double *values;
    size_t capacity;
} scaler;

static ctg_read read_scaled(void *state, ctg_samples *block, ctg_error *error) {
    scaler *scaling = state;
    const ctg_recording *source = scaling->source;
    ctg_read result = source->read(source->state, block, error);
    if (result != CTG_READ_OK)
        return result;
    size_t total = 1;
    for (size_t c = 0; c < source->channel_count; c++)
        total += block[c].count;
    if (!CTG_RESERVE(scaling->values, scaling->capacity, total, error))
        return CTG_READ_FAILED;
    double *scaled = scaling->values;
    for (size_t c = 0; c < source->channel_count; scaled += block[c++].count) {
        for (size_t i = 0; i < block[c].count; i++) {
            double value = block[c].values[i];
            scaling->peak = fabs(value) > scaling->peak ? fabs(value) : scaling->peak;
            scaled[i] = value / scaling->full_scale;
        }
        block[c].values = scaled;
    }
    if (!scaling->refuses_to_clip || scaling->peak <= scaling->full_scale)
        return CTG_READ_OK;
    ctg_error_set(error, 0,
                  "levels reach at least %g, which pcm16 would clip; give a `full-scale` above "
                  "that, or `sample-type` float",
                  scaling->peak);
    return CTG_READ_FAILED;
}

bool convert_to_wav(const ctg_job *job, const ctg_recording *recording, ctg_error *error) {
    const convert_settings *settings = job->options;
    bool is_float = settings->encoding == CTG_WAV_FLOAT;
    scaler scaling = {.source = recording,
                      .full_scale = settings->full_scale,
                      .refuses_to_clip = !is_float && !recording->is_audio};
    ctg_recording scaled = *recording;
    scaled.read = read_scaled;
    scaled.state = &scaling;
    ctg_warnings *warnings = &job->record->warnings;
    bool done =
        ctg_write_wav(ctg_sink_file(job->sink), &scaled, settings->encoding, warnings, error);
    if (done && is_float && scaling.peak > scaling.full_scale)
        ctg_warn(warnings,
                 "levels reach %g; they are kept, but players and sox clip past full scale, so for "
                 "those give a `full-scale` above that",
                 scaling.peak);
    free(scaling.values);
    return done;
}
