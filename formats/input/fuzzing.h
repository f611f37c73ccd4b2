/* What the libFuzzer targets share: reads an input to its end, and holds it to the interface. */
#ifndef CTG_FORMATS_INPUT_FUZZING_H
#define CTG_FORMATS_INPUT_FUZZING_H

#include <math.h>
#include <stdlib.h>

#include "formats/stream/format.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* A few bytes can describe a long gap; reading on through it finds nothing new. */
#define FUZZ_MAX_SAMPLES 200000

static inline void fuzz_require(bool holds) {
    if (!holds)
        abort();
}

static inline void fuzz_recording(const ctg_recording *recording) {
    size_t count = recording->channel_count, total = 0;
    fuzz_require(count >= 1 && count <= CTG_MAX_CHANNELS);
    for (size_t c = 0; c < count; c++) {
        const ctg_channel *channel = &recording->channels[c];
        fuzz_require(channel->rate_hz > 0 && channel->rate_hz <= CTG_MAX_RATE_HZ);
        fuzz_require(isfinite(channel->start_s));
    }
    ctg_samples block[CTG_MAX_CHANNELS];
    ctg_error error;
    while (total < FUZZ_MAX_SAMPLES &&
           recording->read(recording->state, block, &error) == CTG_READ_OK) {
        for (size_t c = 0; c < count; total += block[c++].count) {
            fuzz_require(recording->channels[c].rate_hz != recording->channels[0].rate_hz ||
                         block[c].count == block[0].count);
            for (size_t i = 0; i < block[c].count; i++)
                fuzz_require(!isinf(block[c].values[i]));
        }
    }
}

static inline void fuzz_record(const ctg_record *record) {
    if (record->kinds & CTG_RECORDING)
        fuzz_recording(&record->recording);
    for (size_t i = 0; i < record->beats.count; i++) {
        const ctg_beat *beat = &record->beats.items[i];
        fuzz_require(isfinite(beat->time_s) && (i == 0 || beat->time_s > beat[-1].time_s));
        fuzz_require(isnan(beat->rr_ms) || (beat->rr_ms > 0 && isfinite(beat->rr_ms)));
    }
    for (size_t i = 0; i < record->events.count; i++)
        fuzz_require(record->events.items[i].start_s <= record->events.items[i].end_s);
}

/** `path` is what the format is told the input is called; it may be NULL. */
static inline int fuzz_format(const ctg_format *format, const char *path, ctg_read_options options,
                              ctg_bytes bytes) {
    ctg_error error = {0};
    ctg_record record = {0};
    ctg_input input = {path, ctg_stream_of(bytes, NULL), &options};
    if (!input.stream || bytes.count == 0) {
        ctg_stream_close(input.stream);
        return 0;
    }
    format->probe((ctg_bytes){bytes.data, bytes.count < 4096 ? bytes.count : 4096}, path);
    void *state = format->open(&input, &record, &error);
    fuzz_require(state || error.message[0]);
    for (bool more = state != NULL; more;) {
        fuzz_record(&record);
        if (format->next)
            ctg_record_clear(&record);
        more = format->next && format->next(state, &record, &error) == CTG_READ_OK;
    }
    if (state)
        format->close(state);
    ctg_record_clear(&record);
    ctg_stream_close(input.stream);
    return 0;
}

#endif
