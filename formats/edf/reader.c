#include "formats/edf/reader.h"

#include <math.h>

#include "core/array.h"
#include "formats/edf/annotations.h"
#include "formats/edf/header.h"
#include "formats/edf/instants.h"
#include "formats/tables/trace_channels.h"

enum { BLOCK_BYTES = 1 << 16 };
/* Devices round the times of their data records to as little as a millisecond. */
static const double ONSET_ROUNDING_S = 1e-3;

typedef struct {
    const edf_signal *signal;
    double *values;
    size_t count;     /* In the current block. */
    int64_t position; /* Samples before the current block. */
    int64_t gap_left; /* Missing samples still to give before the next data record. */
} channel_state;

typedef struct {
    ctg_stream *stream;
    ctg_record *record;
    edf_header header;
    edf_annotation_reader annotations;
    const edf_signal *timekeeper; /* The first annotation signal, or NULL. */

    ctg_channel *channels;
    channel_state *states;
    size_t channel_count, block_records;
    edf_instants instants; /* In place of the channels, if data records have no duration. */

    int64_t records_read;
    bool next_is_placed, ended;
    double first_onset_s;
    double run_start_s; /* Of the data records since the last gap, from the first of all. */
    int64_t run_records;
    double gap_samples, gaps_s;
    size_t gaps, untimed, mistimed, off_grid;
} edf_reader;

static ctg_bytes bytes_of(const edf_reader *reader, const edf_signal *signal, const uint8_t *data) {
    return (ctg_bytes){data + signal->offset, signal->samples * reader->header.sample_bytes};
}

static bool read_annotations(edf_reader *reader, const uint8_t *data, ctg_error *error) {
    const edf_signal *end = reader->header.signals + reader->header.signal_count;
    for (const edf_signal *signal = reader->timekeeper; signal && signal < end; signal++)
        if (signal->is_annotations &&
            !edf_read_annotations(&reader->annotations, bytes_of(reader, signal, data), error))
            return false;
    return true;
}

static bool open_gap(edf_reader *reader, double from_s, double to_s, ctg_error *error) {
    bool is_off_grid = false;
    /* A trace is held whole, so a few bytes must not be able to ask for months of it. */
    if (reader->header.is_trace)
        return CTG_FAIL(error, "a trace has no gaps, yet its time jumps from %.10g to %.10g s",
                        from_s, to_s);
    for (size_t c = 0; c < reader->channel_count; c++) {
        channel_state *state = &reader->states[c];
        double rate_hz = reader->channels[c].rate_hz, due = round(to_s * rate_hz);
        double missing = fmax(due - (double)(state->position + (int64_t)state->count), 0);
        is_off_grid |= fabs(due / rate_hz - to_s) > ONSET_ROUNDING_S;
        reader->gap_samples += missing;
        if (reader->gap_samples > CTG_MAX_GAP_SAMPLES)
            return CTG_FAIL(error,
                            "the gap from %.10g to %.10g s passes the limit of %.0f missing "
                            "samples; the time of data record %lld may be damaged",
                            from_s, to_s, CTG_MAX_GAP_SAMPLES, (long long)reader->records_read + 1);
        state->gap_left = (int64_t)missing;
    }
    reader->off_grid += is_off_grid;
    reader->gaps++;
    reader->gaps_s += to_s - from_s;
    reader->run_start_s = to_s;
    reader->run_records = 0;
    return true;
}

/* Compares a data record's own time with where it would follow on, and opens any gap before it. */
static bool place_record(edf_reader *reader, const uint8_t *data, ctg_error *error) {
    const edf_header *header = &reader->header;
    long long number = (long long)reader->records_read + 1;
    double due_s = reader->run_start_s + (double)reader->run_records * header->record_s;
    double onset_s = due_s;
    if (reader->timekeeper)
        onset_s =
            edf_record_onset(bytes_of(reader, reader->timekeeper, data)) - reader->first_onset_s;
    if (fmax(onset_s, due_s) > CTG_MAX_DURATION_S)
        return CTG_FAIL(error, "data record %lld starts at %.10g s, past the limit of %.0f days",
                        number, fmax(onset_s, due_s), CTG_MAX_DURATION_S / 86400);
    if (header->record_s == 0)
        return edf_instants_add(&reader->instants, header, data, onset_s, error);
    if (isnan(onset_s) && header->is_discontinuous)
        return CTG_FAIL(error, "data record %lld has no time, which a file with gaps needs",
                        number);
    reader->untimed += isnan(onset_s) != 0;
    double late_s = onset_s - due_s;
    if (!(fabs(late_s) > fmin(ONSET_ROUNDING_S, header->record_s / 2)))
        return true;
    if (header->is_discontinuous && late_s < 0)
        return CTG_FAIL(error,
                        "data record %lld starts at %.10g s, before the last one ends at %.10g s",
                        number, onset_s, due_s);
    /* In a file that claims to be continuous, less than this is a clock that drifts. */
    if (header->is_discontinuous || late_s >= header->record_s / 2)
        return open_gap(reader, due_s, onset_s, error);
    reader->mistimed++;
    return true;
}

static void warn_of_times(const edf_reader *reader, ctg_warnings *warnings) {
    if (reader->gaps)
        ctg_warn(warnings, "%.10g s are missing, in %zu gap%s between data records%s",
                 reader->gaps_s, reader->gaps, reader->gaps == 1 ? "" : "s",
                 reader->header.is_discontinuous ? "" : ", though the header says continuous");
    if (reader->off_grid)
        ctg_warn(warnings,
                 "after %zu of the gaps, samples are moved by up to half a sampling period to keep "
                 "them evenly spaced",
                 reader->off_grid);
    if (reader->untimed + reader->mistimed)
        ctg_warn(warnings,
                 "%zu data records have no time, or one that does not follow on; they are taken as "
                 "continuous, as the header says",
                 reader->untimed + reader->mistimed);
}

static void finish(edf_reader *reader, size_t spare_bytes) {
    const edf_header *header = &reader->header;
    ctg_warnings *warnings = &reader->record->warnings;
    long long header_bytes = (long long)header->header_bytes,
              each = (long long)header->record_bytes;
    long long found = reader->records_read,
              held = header_bytes + found * each + (long long)spare_bytes;
    if (header->record_count < 0)
        ctg_warn(
            warnings,
            "the header gives no count of data records (-1); the file has %lld bytes, and %lld "
            "whole records (%lld bytes) are read",
            held, found, header_bytes + found * each);
    else if (found != header->record_count || spare_bytes > 0)
        ctg_warn(warnings,
                 "the header promises %lld data records (%lld bytes) and the file has %lld bytes; "
                 "%lld whole records are read",
                 (long long)header->record_count, header_bytes + header->record_count * each, held,
                 found);
    if (reader->annotations.damaged)
        ctg_warn(warnings, "%zu annotations are damaged and left out", reader->annotations.damaged);
    warn_of_times(reader, warnings);
    ctg_events_sort(&reader->record->events);
    reader->ended = true;
}

/* Shows the next data record, once its time and annotations have been dealt with. */
static ctg_read peek_record(edf_reader *reader, const uint8_t **data, ctg_error *error) {
    ctg_bytes bytes;
    if (reader->ended)
        return CTG_READ_END;
    if (!ctg_stream_peek(reader->stream, reader->header.record_bytes, &bytes, error))
        return CTG_READ_FAILED;
    if (bytes.count < reader->header.record_bytes) {
        finish(reader, bytes.count);
        return CTG_READ_END;
    }
    *data = bytes.data;
    if (!reader->next_is_placed &&
        ((reader->channel_count > 0 && !place_record(reader, *data, error)) ||
         !read_annotations(reader, *data, error)))
        return CTG_READ_FAILED;
    reader->next_is_placed = true;
    return CTG_READ_OK;
}

static void take_record(edf_reader *reader) {
    ctg_stream_consume(reader->stream, reader->header.record_bytes);
    reader->records_read++;
    reader->run_records++;
    reader->next_is_placed = false;
}

static inline void decode(const edf_signal *signal, const uint8_t *restrict data,
                          size_t sample_bytes, double *restrict values) {
    const edf_scale scale = signal->scale;
    const size_t count = signal->samples;
    for (size_t i = 0; i < count; i++)
        values[i] = edf_physical(scale, edf_code_at(data + i * sample_bytes, sample_bytes));
    for (size_t i = 0; !isnan(signal->missing_code) && i < count; i++)
        if (edf_code_at(data + i * sample_bytes, sample_bytes) == signal->missing_code)
            values[i] = NAN;
}

static void decode_record(edf_reader *reader, const uint8_t *data) {
    for (size_t c = 0; c < reader->channel_count; c++) {
        channel_state *state = &reader->states[c];
        /* With the width a constant, each loop is vectorised. */
        if (reader->header.sample_bytes == 2)
            decode(state->signal, data + state->signal->offset, 2, state->values + state->count);
        else
            decode(state->signal, data + state->signal->offset, 3, state->values + state->count);
        state->count += state->signal->samples;
    }
}

static bool in_gap(const edf_reader *reader) {
    for (size_t c = 0; c < reader->channel_count; c++)
        if (reader->states[c].gap_left > 0)
            return true;
    return false;
}

static void fill_with_gap(edf_reader *reader) {
    for (size_t c = 0; c < reader->channel_count; c++) {
        channel_state *state = &reader->states[c];
        state->count =
            ctg_min_size((size_t)state->gap_left, reader->block_records * state->signal->samples);
        for (size_t i = 0; i < state->count; i++)
            state->values[i] = NAN;
        state->gap_left -= (int64_t)state->count;
    }
}

/* A block is either data records or a part of a gap. */
static ctg_read fill_block(edf_reader *reader, ctg_error *error) {
    size_t records = 0;
    for (; records < reader->block_records; records++) {
        const uint8_t *data = NULL;
        ctg_read result = peek_record(reader, &data, error);
        if (result != CTG_READ_OK)
            return result == CTG_READ_END && records > 0 ? CTG_READ_OK : result;
        if (reader->run_records == 0 && in_gap(reader))
            break;
        decode_record(reader, data);
        take_record(reader);
    }
    if (records == 0)
        fill_with_gap(reader);
    return CTG_READ_OK;
}

static ctg_read read_block(void *context, ctg_samples *block, ctg_error *error) {
    edf_reader *reader = context;
    ctg_read result = fill_block(reader, error);
    for (size_t c = 0; result == CTG_READ_OK && c < reader->channel_count; c++) {
        channel_state *state = &reader->states[c];
        int64_t end = state->signal->channel.samples;
        block[c] = (ctg_samples){state->values, state->count};
        if (end >= 0 && state->position + (int64_t)state->count > end)
            block[c].count = end > state->position ? (size_t)(end - state->position) : 0;
        state->position += (int64_t)state->count;
        state->count = 0;
    }
    return result;
}

/*
 * Our note of a channel's length holds only while it falls in the last data record, for another
 * program may have kept the note and changed the file. Channels of one rate must end together.
 */
static void check_noted_lengths(edf_header *header, int64_t records) {
    bool holds = header->is_ours && !header->is_discontinuous && records == header->record_count;
    bool ends_in_last = false;
    for (size_t s = 0; holds && s < header->signal_count; s++) {
        const edf_signal *signal = &header->signals[s];
        if (signal->is_annotations)
            continue;
        ends_in_last |= signal->channel.samples > (records - 1) * (int64_t)signal->samples;
        holds = signal->channel.samples >= 0;
        for (const edf_signal *other = header->signals; other < signal; other++)
            if (!other->is_annotations && other->samples == signal->samples)
                holds &= other->channel.samples == signal->channel.samples;
    }
    for (size_t s = 0; !(holds && ends_in_last) && s < header->signal_count; s++)
        header->signals[s].channel.samples = -1;
}

static bool prepare_channels(edf_reader *reader, bool live, ctg_error *error) {
    edf_header *header = &reader->header;
    int64_t size = ctg_stream_size(reader->stream);
    int64_t records = (size - (int64_t)header->header_bytes) / (int64_t)header->record_bytes;
    check_noted_lengths(header, size < 0 ? header->record_count : records);
    reader->block_records = live ? 1 : ctg_max_size(BLOCK_BYTES / header->record_bytes, 1);
    reader->channels = ctg_allocate(reader->channel_count, sizeof *reader->channels, error);
    reader->states = ctg_allocate(reader->channel_count, sizeof *reader->states, error);
    if (!reader->channels || !reader->states)
        return false;
    for (size_t s = 0, c = 0; s < header->signal_count; s++) {
        const edf_signal *signal = &header->signals[s];
        if (!edf_is_channel(signal))
            continue;
        ctg_channel *channel = &reader->channels[c];
        *channel = signal->channel;
        if (size < 0 || header->is_discontinuous)
            channel->samples = -1;
        else if (channel->samples < 0)
            channel->samples = records * (int64_t)signal->samples;
        double *values =
            ctg_allocate(reader->block_records * signal->samples, sizeof *values, error);
        reader->states[c++] = (channel_state){.signal = signal, .values = values};
        if (!values)
            return false;
    }
    reader->record->recording = (ctg_recording){reader->channels, reader->channel_count,
                                                header->is_audio, read_block, reader};
    return true;
}

static bool survey_signals(edf_reader *reader, ctg_error *error) {
    for (size_t s = 0; s < reader->header.signal_count; s++) {
        const edf_signal *signal = &reader->header.signals[s];
        if (edf_is_channel(signal))
            reader->channel_count++;
        else if (signal->samples > 0 && !reader->timekeeper)
            reader->timekeeper = signal;
    }
    if (reader->channel_count > CTG_MAX_CHANNELS)
        return CTG_FAIL(error, "has %zu channels; the limit is %d", reader->channel_count,
                        CTG_MAX_CHANNELS);
    if (reader->header.is_discontinuous && !reader->timekeeper)
        return CTG_FAIL(error, "the header says that there are gaps, but no annotation signal "
                               "says where");
    return true;
}

/* Time counts from the first data record, which may start a fraction after the header's time. */
static bool find_start(edf_reader *reader, ctg_error *error) {
    const edf_header *header = &reader->header;
    ctg_bytes bytes;
    if (!ctg_stream_peek(reader->stream, header->record_bytes, &bytes, error))
        return false;
    if (bytes.count < header->record_bytes && (reader->channel_count > 0 || bytes.count > 0))
        return CTG_FAIL(error,
                        "holds no whole data record: one takes %zu bytes, and %zu follow "
                        "the header",
                        header->record_bytes, bytes.count);
    double onset_s = NAN;
    if (reader->timekeeper && bytes.count > 0)
        onset_s = edf_record_onset(bytes_of(reader, reader->timekeeper, bytes.data));
    /* Annotations alone describe some other file, and keep the times that they have there. */
    bool is_start = reader->channel_count > 0 ? !isnan(onset_s) : onset_s > 0 && onset_s < 1;
    reader->first_onset_s = is_start ? onset_s : 0;
    reader->annotations = (edf_annotation_reader){
        .events = &reader->record->events, .shift_s = header->origin_s - reader->first_onset_s};
    ctg_wall_clock_to_iso(ctg_wall_clock_plus(header->start, -reader->annotations.shift_s),
                          reader->record->start_time, sizeof reader->record->start_time);
    return true;
}

static bool read_all_records(edf_reader *reader, ctg_error *error) {
    const uint8_t *data = NULL;
    ctg_read result;
    while ((result = peek_record(reader, &data, error)) == CTG_READ_OK)
        take_record(reader);
    return result == CTG_READ_END;
}

static bool start_reading(edf_reader *reader, const ctg_read_options *options, ctg_error *error) {
    ctg_record *record = reader->record;
    if (!edf_read_header(reader->stream, &reader->header, record, options->metadata, error) ||
        !survey_signals(reader, error) || !find_start(reader, error))
        return false;
    record->kinds = reader->timekeeper ? CTG_EVENTS : 0;
    if (reader->channel_count == 0)
        return read_all_records(reader, error);
    if (reader->header.record_s == 0)
        return read_all_records(reader, error) &&
               edf_instants_open(&reader->instants, record, error);
    if (!prepare_channels(reader, options->live, error))
        return false;
    bool is_trace = reader->header.is_trace && ctg_channels_are_trace(&record->recording);
    record->kinds |= is_trace ? CTG_TRACE : CTG_RECORDING;
    return !is_trace || ctg_trace_from_channels(&record->recording, &record->trace, error);
}

static void close_edf(void *context) {
    edf_reader *reader = context;
    for (size_t c = 0; reader->states && c < reader->channel_count; c++)
        free(reader->states[c].values);
    edf_instants_clear(&reader->instants);
    free(reader->states);
    free(reader->channels);
    free(reader->header.signals);
    free(reader);
}

static void *open_edf(const ctg_input *input, ctg_record *record, ctg_error *error) {
    edf_reader *reader = ctg_allocate(1, sizeof *reader, error);
    if (!reader)
        return NULL;
    reader->stream = input->stream;
    reader->record = record;
    if (start_reading(reader, input->options, error))
        return reader;
    close_edf(reader);
    return NULL;
}

const ctg_format ctg_format_edf = {
    .name = "edf",
    .endings = " edf bdf rec ",
    .probe = edf_probe,
    .open = open_edf,
    .close = close_edf,
};
