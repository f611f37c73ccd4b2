#include "core/array_recording.h"

#include <math.h>
#include <stdio.h>

#include "core/array.h"
#include "core/limits.h"

enum { BLOCK_SAMPLES = 1024 };

typedef struct {
    ctg_recording recording; /* First, so that its address is the reader's. */
    const double *values;
    size_t left;
    const atomic_bool *cancelled;
    ctg_channel *own_channels;
    double block[]; /* BLOCK_SAMPLES for each channel. */
} array_reader;

/* "FHR (bpm)" is the label FHR with the unit bpm. */
static void take_label(ctg_channel *channel, const char *text) {
    size_t length = strlen(text);
    const char *bracket = strrchr(text, '(');
    if (bracket && bracket > text + 1 && bracket[-1] == ' ' && text[length - 1] == ')') {
        snprintf(channel->unit, sizeof channel->unit, "%.*s", (int)strlen(bracket) - 2,
                 bracket + 1);
        length = (size_t)(bracket - 1 - text);
    }
    snprintf(channel->label, sizeof channel->label, "%.*s", (int)length, text);
}

ctg_channel *ctg_array_channels(size_t samples, size_t count, double rate_hz,
                                const char *const *labels, ctg_error *error) {
    bool is_valid =
        ((count >= 1 && count <= CTG_MAX_CHANNELS) ||
         CTG_FAIL(error, "an array has from 1 to %d channels, not %zu", CTG_MAX_CHANNELS, count)) &&
        ((rate_hz > 0 && rate_hz <= CTG_MAX_RATE_HZ) ||
         CTG_FAIL_AS(error, CTG_ERROR_OPTION, "an array needs a rate above 0 and up to %g Hz",
                     CTG_MAX_RATE_HZ)) &&
        ((double)samples / rate_hz <= CTG_MAX_DURATION_S ||
         CTG_FAIL(error, "%zu samples at %g Hz pass the limit of %g days", samples, rate_hz,
                  CTG_MAX_DURATION_S / 86400));
    ctg_channel *channels = is_valid ? ctg_allocate(count, sizeof *channels, error) : NULL;
    for (size_t c = 0; channels && c < count; c++) {
        channels[c] = (ctg_channel){.rate_hz = rate_hz, .samples = (int64_t)samples};
        if (labels && labels[c] && labels[c][0])
            take_label(&channels[c], labels[c]);
        else
            snprintf(channels[c].label, sizeof channels[c].label, "channel%zu", c + 1);
    }
    return channels;
}

static ctg_read read_array(void *state, ctg_samples *block, ctg_error *error) {
    array_reader *reader = state;
    if (reader->cancelled && *reader->cancelled &&
        !CTG_FAIL_AS(error, CTG_ERROR_CANCELLED, "cancelled"))
        return CTG_READ_FAILED;
    size_t count = ctg_min_size(reader->left, BLOCK_SAMPLES);
    size_t channels = reader->recording.channel_count;
    if (count == 0)
        return CTG_READ_END;
    for (size_t c = 0; c < channels; c++) {
        double *values = reader->block + c * BLOCK_SAMPLES;
        for (size_t i = 0; i < count; i++) {
            double value = reader->values[i * channels + c];
            values[i] = isfinite(value) ? value : NAN;
        }
        block[c] = (ctg_samples){values, count};
    }
    reader->values += count * channels;
    reader->left -= count;
    return CTG_READ_OK;
}

ctg_recording *ctg_array_recording_of(const double *values, size_t samples,
                                      const ctg_channel *channels, size_t count,
                                      const atomic_bool *cancelled, ctg_error *error) {
    array_reader *reader =
        ctg_allocate(1, sizeof *reader + count * BLOCK_SAMPLES * sizeof(double), error);
    if (!reader)
        return NULL;
    reader->recording = (ctg_recording){channels, count, false, read_array, reader};
    reader->values = values;
    reader->left = samples;
    reader->cancelled = cancelled;
    return &reader->recording;
}

ctg_recording *ctg_array_recording_new(const double *values, size_t samples, size_t channels,
                                       double rate_hz, const char *const *labels,
                                       ctg_error *error) {
    ctg_channel *described = ctg_array_channels(samples, channels, rate_hz, labels, error);
    ctg_recording *recording =
        described ? ctg_array_recording_of(values, samples, described, channels, NULL, error)
                  : NULL;
    if (recording)
        ((array_reader *)recording)->own_channels = described;
    else
        free(described);
    return recording;
}

void ctg_array_recording_free(ctg_recording *recording) {
    if (recording)
        free(((array_reader *)recording)->own_channels);
    free(recording);
}
