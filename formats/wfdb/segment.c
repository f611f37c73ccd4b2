#include "formats/wfdb/segment.h"

#include <math.h>

#include "core/array.h"
#include "formats/wfdb/signal_file.h"

/* Files written in blocks are padded by up to this many samples, which is no sign of a fault. */
enum { CHUNK_SAMPLES = 16384, PADDING_SAMPLES = 1024 };

/* A place in a file. Signals of one file with different skews each have their own, so that no
 * skew, however long, needs samples to be held back. */
typedef struct {
    wfdb_signal_file file;
    const wfdb_signal *first; /* Of the signals that it serves. */
    size_t frame_samples;
    int64_t frame, frames;
} cursor;

typedef struct {
    cursor *source; /* NULL if the signal is not stored. */
    size_t place;   /* Of its first sample in a frame. */
    uint32_t level; /* The sum of differences so far. */
    uint32_t checksum;
} lane;

struct wfdb_segment {
    const wfdb_header *header;
    ctg_warnings *warnings;
    cursor *cursors;
    size_t cursor_count;
    lane *lanes;             /* One a signal. */
    int32_t *chunk, *picked; /* Frames as stored, and one signal's part of them. */
    size_t chunk_samples;
};

static bool share_file(const wfdb_signal *a, const wfdb_signal *b) {
    return a->format && b->format && strcmp(a->file, b->file) == 0;
}

static void check_length(const wfdb_segment *segment, const cursor *source) {
    int64_t promised = segment->header->frames, each = (int64_t)source->frame_samples;
    if (source->frames < promised)
        ctg_warn(segment->warnings,
                 "%s is cut short: the header promises %lld frames, and the %lld present were read",
                 source->first->file, (long long)promised, (long long)source->frames);
    else if (promised && (source->frames - promised) * each > PADDING_SAMPLES)
        ctg_warn(segment->warnings,
                 "%s holds %lld frames, and only the %lld that the header declares were read",
                 source->first->file, (long long)source->frames, (long long)promised);
}

/* Opens a cursor for every signal with the file and the skew of `first`. */
static bool open_cursor(wfdb_segment *segment, const wfdb_folder *folder, const wfdb_signal *first,
                        ctg_error *error) {
    const wfdb_header *header = segment->header;
    const wfdb_packing *packing = wfdb_packing_of(first->format);
    bool is_flac = packing && !packing->unpack;
    cursor *source = &segment->cursors[segment->cursor_count++];
    source->first = first;
    size_t signal_count = 0;
    for (size_t s = 0; s < header->signal_count; s++) {
        const wfdb_signal *signal = &header->signals[s];
        if (!share_file(signal, first))
            continue;
        if (signal->format != first->format || signal->offset != first->offset ||
            (is_flac && signal->per_frame != first->per_frame))
            return CTG_FAIL(error, "the header's signals disagree on how this file is laid out");
        if (signal->skew == first->skew)
            segment->lanes[s] = (lane){source, is_flac ? signal_count : source->frame_samples,
                                       (uint32_t)signal->initial, 0};
        source->frame_samples += signal->per_frame;
        signal_count++;
    }
    if (!wfdb_signal_file_open(&source->file, folder, first, signal_count, error))
        return false;
    source->frames = source->file.samples / (int64_t)ctg_max_size(source->frame_samples, 1);
    check_length(segment, source);
    if (header->frames && source->frames > header->frames)
        source->frames = header->frames;
    segment->chunk_samples = ctg_max_size(segment->chunk_samples, source->frame_samples);
    return true;
}

static bool open_cursors(wfdb_segment *segment, const wfdb_folder *folder, ctg_error *error) {
    for (size_t s = 0; s < segment->header->signal_count; s++) {
        const wfdb_signal *signal = &segment->header->signals[s];
        if (!signal->format)
            continue;
        if (!segment->lanes[s].source && !open_cursor(segment, folder, signal, error)) {
            wfdb_blame(signal->file, error);
            return false;
        }
        if (!signal->is_calibrated)
            ctg_warn(segment->warnings, "%s has no gain; its values are steps of 1/200, in no unit",
                     signal->channel.label);
    }
    return true;
}

wfdb_segment *wfdb_segment_open(const wfdb_folder *folder, const wfdb_header *header,
                                ctg_warnings *warnings, ctg_error *error) {
    wfdb_segment *segment = ctg_allocate(1, sizeof *segment, error);
    if (!segment)
        return NULL;
    *segment =
        (wfdb_segment){.header = header, .warnings = warnings, .chunk_samples = CHUNK_SAMPLES};
    segment->cursors = ctg_allocate(header->signal_count, sizeof *segment->cursors, error);
    segment->lanes = ctg_allocate(header->signal_count, sizeof *segment->lanes, error);
    if (segment->cursors && segment->lanes && open_cursors(segment, folder, error)) {
        segment->chunk = ctg_allocate(segment->chunk_samples, sizeof *segment->chunk, error);
        segment->picked = ctg_allocate(segment->chunk_samples, sizeof *segment->picked, error);
    }
    if (segment->chunk && segment->picked)
        return segment;
    wfdb_segment_close(segment);
    return NULL;
}

void wfdb_segment_close(wfdb_segment *segment) {
    if (!segment)
        return;
    for (size_t c = 0; c < segment->cursor_count; c++)
        wfdb_signal_file_close(&segment->cursors[c].file);
    free(segment->cursors);
    free(segment->lanes);
    free(segment->chunk);
    free(segment->picked);
    free(segment);
}

int64_t wfdb_segment_stored_frames(const wfdb_segment *segment, size_t signal) {
    const cursor *source = segment->lanes[signal].source;
    return source ? source->frames : 0;
}

/* Gathers a signal's integers from the chunk, and adds them to its checksum. */
static void pick(wfdb_segment *segment, size_t s, size_t frames) {
    const wfdb_signal *signal = &segment->header->signals[s];
    lane *own = &segment->lanes[s];
    const cursor *source = own->source;
    size_t per_frame = signal->per_frame, stride = source->frame_samples;
    size_t step = source->file.flac ? source->file.signal_count : 1;
    int32_t *picked = segment->picked;
    for (size_t k = 0; k < per_frame; k++) {
        const int32_t *stored = segment->chunk + own->place + k * step;
        for (size_t f = 0; f < frames; f++)
            picked[f * per_frame + k] = stored[f * stride];
    }
    size_t count = frames * per_frame;
    for (size_t i = 0; signal->format == WFDB_DIFFERENCES && i < count; i++) {
        own->level += (uint32_t)picked[i];
        picked[i] = (int32_t)own->level;
    }
    uint32_t sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += (uint32_t)picked[i];
    own->checksum += sum;
}

static void calibrate(const wfdb_signal *signal, int bits, const int32_t *picked, size_t count,
                      double *values) {
    int32_t missing = (int32_t)(-(INT64_C(1) << (bits - 1)));
    double baseline = signal->baseline, gain = signal->gain;
    for (size_t i = 0; i < count; i++) {
        double value = (picked[i] - baseline) / gain;
        values[i] = picked[i] == missing ? NAN : value;
    }
}

/* Reads frames that the file is known to hold. `outputs` is NULL to pass over them. */
static bool advance(wfdb_segment *segment, cursor *source, size_t frames, double *const *outputs,
                    ctg_error *error) {
    const wfdb_header *header = segment->header;
    for (size_t done = 0, part; done < frames; done += part) {
        part = ctg_min_size(frames - done, segment->chunk_samples / source->frame_samples);
        if (!wfdb_signal_file_read(&source->file, segment->chunk, part * source->frame_samples,
                                   error)) {
            wfdb_blame(source->first->file, error);
            return false;
        }
        source->frame += (int64_t)part;
        for (size_t s = 0; s < header->signal_count; s++) {
            const wfdb_signal *signal = &header->signals[s];
            if (segment->lanes[s].source != source)
                continue;
            pick(segment, s, part);
            if (outputs && outputs[s])
                calibrate(signal, source->file.packing->bits, segment->picked,
                          part * signal->per_frame, outputs[s] + done * signal->per_frame);
            if (source->frame == header->frames && signal->checksum &&
                signal->checksum != (uint16_t)segment->lanes[s].checksum)
                ctg_warn(segment->warnings,
                         "%s fails its checksum in %s; the file is damaged, or the header is not "
                         "its own",
                         signal->channel.label, signal->file);
        }
    }
    return true;
}

static bool read_cursor(wfdb_segment *segment, cursor *source, size_t frames,
                        double *const *outputs, ctg_error *error) {
    int64_t start = source->first->skew < source->frames ? source->first->skew : source->frames;
    if (source->frame < start && !advance(segment, source, (size_t)start, NULL, error))
        return false;
    size_t present = ctg_min_size(frames, (size_t)(source->frames - source->frame));
    if (!advance(segment, source, present, outputs, error))
        return false;
    for (size_t s = 0; present < frames && s < segment->header->signal_count; s++) {
        size_t per_frame = segment->header->signals[s].per_frame;
        if (segment->lanes[s].source == source && outputs[s])
            wfdb_fill_missing(outputs[s] + present * per_frame, (frames - present) * per_frame);
    }
    return true;
}

void wfdb_fill_missing(double *values, size_t count) {
    for (size_t i = 0; i < count; i++)
        values[i] = NAN;
}

bool wfdb_segment_read(wfdb_segment *segment, size_t frames, double *const *outputs,
                       ctg_error *error) {
    for (size_t s = 0; s < segment->header->signal_count; s++)
        if (!segment->lanes[s].source && outputs[s])
            wfdb_fill_missing(outputs[s], frames * segment->header->signals[s].per_frame);
    for (size_t c = 0; c < segment->cursor_count; c++)
        if (!read_cursor(segment, &segment->cursors[c], frames, outputs, error))
            return false;
    return true;
}
