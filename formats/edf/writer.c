#include "formats/edf/writer.h"

#include <errno.h>
#include <math.h>
#include <unistd.h>

#include "core/array.h"
#include "formats/edf/annotations.h"
#include "formats/edf/fields.h"
#include "formats/edf/layout.h"
#include "formats/edf/levels.h"
#include "formats/stream/output.h"

enum { MAX_MISSING_SPANS = 10000, EVENT_BYTES_A_RECORD = 30000, SPOOL_BLOCK = 4096 };
static const double MAX_LEVEL = 1e90, MAX_LEAD_SAMPLES = 1e8;

typedef struct {
    edf_levels levels;
    int64_t missing_from; /* The first of the missing samples that were last seen; -1 if none. */
    edf_scale scale;
    double worst_error;
    int64_t encoded;
    uint8_t *queue; /* Encoded samples that wait for their data record. */
    size_t queue_start, queue_end, queue_capacity;
} channel_state;

/* In the temporary file, each run of one channel's samples follows one of these. */
typedef struct {
    size_t channel, count;
} spool_entry;

typedef struct {
    size_t channel;
    int64_t from, end;
} missing_span;

typedef struct {
    FILE *file, *spool;
    ctg_edf_content content;
    const char *start_time; /* Some inputs give it only after their samples. */
    ctg_warnings *warnings;
    edf_layout layout;
    channel_state *states;
    missing_span *spans; /* The first MAX_MISSING_SPANS. */
    size_t missing_spans;

    FILE *lists; /* Gathers the annotations in `list_bytes`. */
    char *list_bytes;
    size_t list_size, lists_written;
    int64_t records_written;
} edf_writer;

static bool spool_failed(ctg_error *error) {
    return CTG_FAIL_AS(error, CTG_ERROR_FILE,
                       "cannot use a temporary file: %s; set TMPDIR to a folder with room",
                       strerror(errno));
}

/* Of a trace, only the rate's spans: its other columns are often empty by nature. */
static void end_missing_span(edf_writer *writer, size_t c, int64_t end) {
    int64_t from = writer->states[c].missing_from;
    writer->states[c].missing_from = -1;
    if (from < 0 || from == end || (writer->content.is_trace && c > 0))
        return;
    if (writer->missing_spans < MAX_MISSING_SPANS)
        writer->spans[writer->missing_spans] = (missing_span){c, from, end};
    writer->missing_spans++;
}

static bool spool_samples(edf_writer *writer, size_t c, ctg_samples samples, ctg_error *error) {
    channel_state *state = &writer->states[c];
    ctg_channel *channel = &writer->layout.signals[c].channel;
    for (size_t i = 0; i < samples.count; i++, channel->samples++) {
        if (isnan(samples.values[i]) && state->missing_from < 0)
            state->missing_from = channel->samples;
        else if (!isnan(samples.values[i]) && state->missing_from >= 0)
            end_missing_span(writer, c, channel->samples);
    }
    for (size_t done = 0; done < samples.count; done += SPOOL_BLOCK) {
        spool_entry entry = {c, ctg_min_size(samples.count - done, SPOOL_BLOCK)};
        if (fwrite(&entry, sizeof entry, 1, writer->spool) != 1 ||
            fwrite(samples.values + done, sizeof(double), entry.count, writer->spool) !=
                entry.count)
            return spool_failed(error);
    }
    return edf_levels_add(&state->levels, samples, error);
}

/* EDF's signals start together, so one that starts later is led in with missing samples. */
static bool lead_in(edf_writer *writer, size_t c, ctg_error *error) {
    ctg_channel *channel = &writer->layout.signals[c].channel;
    double lead = floor((channel->start_s - writer->layout.origin_s) * channel->rate_hz + 1e-6);
    if (lead > MAX_LEAD_SAMPLES)
        return CTG_FAIL(error, "channel %s starts too long after the others; convert it apart",
                        channel->label);
    channel->start_s -= lead / channel->rate_hz;
    const double missing = NAN;
    for (long i = 0; i < (long)lead; i++)
        if (!spool_samples(writer, c, (ctg_samples){&missing, 1}, error))
            return false;
    return true;
}

static bool spool_blocks(edf_writer *writer, ctg_samples *block, ctg_error *error) {
    const ctg_recording *recording = writer->content.recording;
    for (size_t c = 0; c < recording->channel_count; c++) {
        writer->layout.signals[c].channel = recording->channels[c];
        writer->layout.signals[c].channel.samples = 0;
        writer->states[c].missing_from = -1;
        if (!lead_in(writer, c, error))
            return false;
    }
    ctg_read result;
    while ((result = recording->read(recording->state, block, error)) == CTG_READ_OK)
        for (size_t c = 0; c < recording->channel_count; c++)
            if (!spool_samples(writer, c, block[c], error))
                return false;
    return result == CTG_READ_END &&
           (fseeko(writer->spool, 0, SEEK_SET) == 0 || spool_failed(error));
}

static bool spool_recording(edf_writer *writer, ctg_error *error) {
    int descriptor = ctg_temporary_file(error);
    if (descriptor < 0)
        return false;
    if (!(writer->spool = fdopen(descriptor, "w+b"))) {
        close(descriptor);
        return CTG_NO_MEMORY(error);
    }
    ctg_samples *block = ctg_allocate(writer->layout.signal_count, sizeof *block, error);
    bool done = block && spool_blocks(writer, block, error);
    free(block);
    return done;
}

static bool plan_signals(edf_writer *writer, ctg_error *error) {
    edf_layout *layout = &writer->layout;
    bool has_samples = false, has_missing = false;
    for (size_t c = 0; c < layout->signal_count; c++)
        has_samples |= layout->signals[c].channel.samples > 0;
    if (!has_samples)
        return CTG_FAIL(error, "there are no samples to write; check `from` and `to`");
    if (!edf_plan_records(layout, writer->warnings, error))
        return false;
    for (size_t c = 0; c < layout->signal_count; c++) {
        edf_planned_signal *signal = &layout->signals[c];
        channel_state *state = &writer->states[c];
        int64_t room = layout->record_count * (int64_t)signal->record_samples;
        if (fmax(-state->levels.min, state->levels.max) > MAX_LEVEL)
            return CTG_FAIL(error, "channel %s passes %g, which EDF cannot hold; write CSV",
                            signal->channel.label, MAX_LEVEL);
        has_missing |= state->levels.has_missing;
        if (state->missing_from < 0)
            state->missing_from = signal->channel.samples;
        end_missing_span(writer, c, room);
        signal->range = edf_levels_range(&state->levels, signal->channel.samples < room);
        signal->has_missing_code = state->levels.has_missing;
        edf_scale_of(signal->range, &state->scale);
        edf_levels_clear(&state->levels);
    }
    if (has_missing && !layout->is_trace)
        ctg_warn(writer->warnings,
                 "EDF has no missing samples: these tools read them back as missing, but other "
                 "programs see the channel's minimum, under an annotation");
    if (writer->missing_spans > MAX_MISSING_SPANS)
        ctg_warn(writer->warnings, "only %d of the %zu spans of missing samples are annotated",
                 MAX_MISSING_SPANS, writer->missing_spans);
    return true;
}

static void gather_annotations(edf_writer *writer) {
    const edf_layout *layout = &writer->layout;
    for (size_t i = 0; i < ctg_min_size(writer->missing_spans, MAX_MISSING_SPANS); i++) {
        missing_span span = writer->spans[i];
        const ctg_channel *channel = &layout->signals[span.channel].channel;
        edf_put_missing(writer->lists, channel->label,
                        layout->start.fraction_s + (double)span.from / channel->rate_hz,
                        (double)(span.end - span.from) / channel->rate_hz);
    }
    const ctg_events *events = writer->content.events;
    for (size_t i = 0; events && i < events->count; i++)
        edf_put_event(writer->lists, events, i, layout->start.fraction_s - layout->origin_s);
}

/* An annotation may lie in any data record, so they are spread evenly, to keep records small. */
static bool plan_annotations(edf_writer *writer, ctg_error *error) {
    edf_layout *layout = &writer->layout;
    layout->start = edf_clock_to_fields(
        ctg_wall_clock_plus(ctg_wall_clock_from_iso(writer->start_time), layout->origin_s));
    gather_annotations(writer);
    if (fflush(writer->lists) != 0 || ferror(writer->lists))
        return CTG_NO_MEMORY(error);
    if (layout->signal_count == 0)
        layout->record_count = 1 + (int64_t)(writer->list_size / EVENT_BYTES_A_RECORD);
    size_t longest = 0;
    for (size_t at = 0, length; at < writer->list_size; at += length) {
        length = strlen(writer->list_bytes + at) + 1;
        longest = ctg_max_size(longest, length);
    }
    /* No time is longer than the last second's with all six decimals. */
    char onset[EDF_ONSET_SIZE];
    double end_s = ceil((double)layout->record_count * layout->record_s);
    size_t bytes = edf_format_onset(end_s + 0.999999, onset) + longest +
                   writer->list_size / (size_t)layout->record_count + 1;
    layout->annotation_bytes = bytes + bytes % 2;
    return bytes <= EDF_MAX_RECORD_BYTES / 2 ||
           CTG_FAIL(error, "the events are too many for so short a recording; write them apart, "
                           "with `kind=events`");
}

static void put_code(channel_state *state, double code) {
    uint16_t bits = (uint16_t)(int16_t)code;
    state->queue[state->queue_end++] = (uint8_t)bits;
    state->queue[state->queue_end++] = (uint8_t)(bits >> 8);
}

static bool make_room(channel_state *state, size_t samples, ctg_error *error) {
    if (state->queue_start > 0) {
        state->queue_end -= state->queue_start;
        memmove(state->queue, state->queue + state->queue_start, state->queue_end);
        state->queue_start = 0;
    }
    return CTG_RESERVE(state->queue, state->queue_capacity,
                       state->queue_end + samples * sizeof(int16_t), error);
}

static void encode(channel_state *state, const edf_planned_signal *signal, ctg_samples samples) {
    const edf_scale scale = state->scale;
    double lowest = signal->range.digital_min + signal->has_missing_code;
    double highest = signal->range.digital_max;
    for (size_t i = 0; i < samples.count; i++) {
        double value = samples.values[i];
        if (isnan(value)) {
            put_code(state, signal->range.digital_min);
            continue;
        }
        double code = rint((value * scale.divisor - scale.intercept) / scale.slope);
        code = code < lowest ? lowest : code > highest ? highest : code;
        double error = fabs(edf_physical(scale, code) - value);
        state->worst_error = error > state->worst_error ? error : state->worst_error;
        put_code(state, code);
    }
    state->encoded += (int64_t)samples.count;
}

static bool record_is_ready(const edf_writer *writer) {
    for (size_t c = 0; c < writer->layout.signal_count; c++) {
        const edf_planned_signal *signal = &writer->layout.signals[c];
        int64_t needed = (writer->records_written + 1) * (int64_t)signal->record_samples;
        if (writer->states[c].encoded < needed &&
            writer->states[c].encoded < signal->channel.samples)
            return false;
    }
    return true;
}

static void write_annotations(edf_writer *writer) {
    const edf_layout *layout = &writer->layout;
    char onset[EDF_ONSET_SIZE];
    size_t used = edf_format_onset(
        layout->start.fraction_s + (double)writer->records_written * layout->record_s, onset);
    fwrite(onset, 1, used, writer->file);
    while (writer->lists_written < writer->list_size) {
        const char *list = writer->list_bytes + writer->lists_written;
        size_t length = strlen(list) + 1;
        if (used + length > layout->annotation_bytes)
            break;
        fwrite(list, 1, length, writer->file);
        used += length;
        writer->lists_written += length;
    }
    for (; used < layout->annotation_bytes; used++)
        putc_unlocked(0, writer->file);
}

static bool write_record(edf_writer *writer, ctg_error *error) {
    for (size_t c = 0; c < writer->layout.signal_count; c++) {
        const edf_planned_signal *signal = &writer->layout.signals[c];
        channel_state *state = &writer->states[c];
        size_t bytes = signal->record_samples * sizeof(int16_t);
        if (state->queue_end - state->queue_start < bytes &&
            !make_room(state, signal->record_samples, error))
            return false;
        while (state->queue_end - state->queue_start < bytes)
            put_code(state, signal->range.digital_min);
        fwrite(state->queue + state->queue_start, 1, bytes, writer->file);
        state->queue_start += bytes;
    }
    write_annotations(writer);
    writer->records_written++;
    return !ferror(writer->file) || ctg_write_failed(error);
}

static bool encode_next_entry(edf_writer *writer, ctg_error *error) {
    spool_entry entry;
    double values[SPOOL_BLOCK];
    if (fread(&entry, sizeof entry, 1, writer->spool) != 1 ||
        fread(values, sizeof *values, entry.count, writer->spool) != entry.count)
        return spool_failed(error);
    channel_state *state = &writer->states[entry.channel];
    if (!make_room(state, entry.count, error))
        return false;
    encode(state, &writer->layout.signals[entry.channel], (ctg_samples){values, entry.count});
    return true;
}

static bool write_records(edf_writer *writer, ctg_error *error) {
    while (writer->records_written < writer->layout.record_count)
        if (!(record_is_ready(writer) ? write_record(writer, error)
                                      : encode_next_entry(writer, error)))
            return false;
    for (size_t c = 0; c < writer->layout.signal_count && !writer->content.is_computed; c++) {
        const channel_state *state = &writer->states[c];
        const ctg_channel *channel = &writer->layout.signals[c].channel;
        /* Less than this is the rounding of a double. */
        if (state->worst_error > 1e-14 * fmax(-state->levels.min, state->levels.max))
            ctg_warn(
                writer->warnings, "channel %s is rounded to fit EDF's 16 bits, by up to %.2g%s%s",
                channel->label, state->worst_error, channel->unit[0] ? " " : "", channel->unit);
    }
    return true;
}

static edf_layout start_layout(const ctg_record *record, ctg_edf_content content) {
    const ctg_recording *recording = content.recording;
    edf_layout layout = {.signal_count = recording ? recording->channel_count : 0,
                         .patient_id = record->patient_id,
                         .patient_name = content.with_patient_name ? record->patient_name : "",
                         .is_trace = content.is_trace,
                         .is_audio = recording && recording->is_audio};
    for (size_t c = 0; c < layout.signal_count; c++)
        if (c == 0 || recording->channels[c].start_s < layout.origin_s)
            layout.origin_s = recording->channels[c].start_s;
    return layout;
}

bool ctg_write_edf(FILE *file, ctg_record *record, ctg_edf_content content, ctg_error *error) {
    edf_writer writer = {.file = file,
                         .content = content,
                         .start_time = record->start_time,
                         .warnings = &record->warnings,
                         .layout = start_layout(record, content)};
    size_t count = writer.layout.signal_count;
    writer.layout.signals = ctg_allocate(count, sizeof *writer.layout.signals, error);
    writer.states = ctg_allocate(count, sizeof *writer.states, error);
    writer.spans = ctg_allocate(MAX_MISSING_SPANS, sizeof *writer.spans, error);
    writer.lists = open_memstream(&writer.list_bytes, &writer.list_size);
    bool done = ((writer.layout.signals && writer.states && writer.spans && writer.lists) ||
                 CTG_NO_MEMORY(error)) &&
                (count == 0 || (spool_recording(&writer, error) && plan_signals(&writer, error))) &&
                plan_annotations(&writer, error) &&
                edf_write_header(file, &writer.layout, writer.warnings, error) &&
                write_records(&writer, error);
    for (size_t c = 0; writer.states && c < count; c++) {
        edf_levels_clear(&writer.states[c].levels);
        free(writer.states[c].queue);
    }
    if (writer.spool)
        fclose(writer.spool);
    if (writer.lists)
        fclose(writer.lists);
    free(writer.list_bytes);
    free(writer.spans);
    free(writer.states);
    free(writer.layout.signals);
    return done;
}
