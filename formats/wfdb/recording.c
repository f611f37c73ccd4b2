#include "formats/wfdb/recording.h"

#include <math.h>
#include <stdio.h>

#include "core/array.h"
#include "formats/wfdb/segment.h"

enum { BLOCK_SAMPLES = 16384 };
/* Headers of one record may round its rate differently. */
static const double RATE_TOLERANCE = 1e-6;

typedef struct {
    size_t per_frame;
    double *values;  /* Its part of the block. */
    bool has_unit;   /* A segment has given it one. */
    bool is_present; /* In the open segment. */
} channel_state;

typedef struct {
    wfdb_folder folder;
    wfdb_header master;
    ctg_warnings *warnings;
    bool is_variable; /* A first segment of no length lists the signals that any other may have. */

    ctg_channel *channels;
    channel_state *states;
    size_t channel_count, frame_samples, block_frames;
    double *block;

    size_t next_segment;
    wfdb_header header;    /* Of the open segment, in a record of many. */
    wfdb_segment *segment; /* NULL in a gap. */
    int64_t frames_left;
    double *outputs[CTG_MAX_CHANNELS]; /* Where each signal of the open segment goes. */
} wfdb_reader;

static bool adopt_channels(wfdb_reader *reader, const wfdb_header *header, ctg_error *error) {
    size_t count = header->signal_count;
    if (count == 0)
        return CTG_FAIL(error, "describes no signals; for its beats, name its annotation file");
    for (size_t c = 0; c < count; c++)
        reader->frame_samples += header->signals[c].per_frame;
    reader->block_frames = BLOCK_SAMPLES / reader->frame_samples + 1;
    reader->channels = ctg_allocate(count, sizeof *reader->channels, error);
    reader->states = ctg_allocate(count, sizeof *reader->states, error);
    reader->block =
        ctg_allocate(reader->block_frames * reader->frame_samples, sizeof(double), error);
    if (!reader->channels || !reader->states || !reader->block)
        return false;
    reader->channel_count = count;
    double *values = reader->block;
    for (size_t c = 0; c < count; c++) {
        reader->channels[c] = header->signals[c].channel;
        reader->states[c] = (channel_state){header->signals[c].per_frame, values, false, false};
        values += reader->block_frames * header->signals[c].per_frame;
    }
    return true;
}

/* Returns the channel count if the record has no place for the signal. */
static size_t find_channel(const wfdb_reader *reader, size_t position, const char *label) {
    if (!reader->is_variable)
        return ctg_min_size(position, reader->channel_count);
    size_t c = 0;
    while (c < reader->channel_count &&
           (reader->states[c].is_present || strcmp(reader->channels[c].label, label) != 0))
        c++;
    return c;
}

/* Returns where a signal's samples go, or NULL if they cannot continue any channel. */
static double *place_signal(wfdb_reader *reader, size_t position, const wfdb_signal *signal) {
    const char *label = signal->channel.label;
    size_t c = find_channel(reader, position, label);
    if (c == reader->channel_count) {
        ctg_warn(reader->warnings, "a segment has %s, which the layout lacks; it was not read",
                 label);
        return NULL;
    }
    ctg_channel *channel = &reader->channels[c];
    channel_state *state = &reader->states[c];
    if (!state->has_unit)
        memcpy(channel->unit, signal->channel.unit, sizeof channel->unit);
    state->has_unit = true;
    if (signal->per_frame != state->per_frame || strcmp(channel->unit, signal->channel.unit) != 0) {
        ctg_warn(reader->warnings,
                 "%s changes its rate or unit in some segments, and is missing there",
                 channel->label);
        return NULL;
    }
    if (strcmp(channel->label, label) != 0)
        ctg_warn(reader->warnings, "%s is called %s in a later segment", channel->label, label);
    state->is_present = true;
    return state->values;
}

static bool open_signals(wfdb_reader *reader, const wfdb_header *header, ctg_error *error) {
    reader->segment = wfdb_segment_open(&reader->folder, header, reader->warnings, error);
    for (size_t s = 0; s < header->signal_count; s++)
        reader->outputs[s] =
            header->signals[s].format ? place_signal(reader, s, &header->signals[s]) : NULL;
    return reader->segment != NULL;
}

static void leave_segment(wfdb_reader *reader) {
    wfdb_segment_close(reader->segment);
    reader->segment = NULL;
    wfdb_header_clear(&reader->header);
    for (size_t c = 0; c < reader->channel_count; c++)
        reader->states[c].is_present = false;
}

static bool check_segment(wfdb_reader *reader, const wfdb_segment_line *line, ctg_error *error) {
    const wfdb_header *header = &reader->header;
    if (header->segment_count)
        return CTG_FAIL(error, "is a segment, and may not have segments of its own");
    if (fabs(header->frame_hz / reader->master.frame_hz - 1) > RATE_TOLERANCE)
        return CTG_FAIL(error, "has a rate of %g Hz in a record of %g Hz", header->frame_hz,
                        reader->master.frame_hz);
    if (line->frames && header->frames && header->frames != line->frames)
        ctg_warn(reader->warnings, "segment %s declares %lld frames; the record's %lld were taken",
                 line->name, (long long)header->frames, (long long)line->frames);
    return reader->channel_count || adopt_channels(reader, header, error);
}

static bool enter_segment(wfdb_reader *reader, const wfdb_segment_line *line, ctg_error *error) {
    leave_segment(reader);
    reader->frames_left = line->frames;
    if (strcmp(line->name, "~") == 0)
        return true;
    char name[WFDB_NAME_SIZE + sizeof ".hea"];
    snprintf(name, sizeof name, "%s.hea", line->name);
    ctg_stream *stream = wfdb_folder_open(&reader->folder, name, error);
    bool parsed = stream && wfdb_header_read(stream, reader->master.frame_hz, &reader->header,
                                             reader->warnings, error);
    ctg_stream_close(stream);
    if (!parsed || !check_segment(reader, line, error)) {
        wfdb_blame(name, error);
        return false;
    }
    return line->frames == 0 || open_signals(reader, &reader->header, error);
}

/* How many samples of the open segment's first `frames` come from files. */
static double stored_samples(const wfdb_reader *reader, const wfdb_header *header, int64_t frames) {
    double samples = 0;
    for (size_t s = 0; reader->segment && s < header->signal_count; s++)
        if (reader->outputs[s])
            samples +=
                fmin((double)wfdb_segment_stored_frames(reader->segment, s), (double)frames) *
                (double)header->signals[s].per_frame;
    return samples;
}

static bool set_length(wfdb_reader *reader, int64_t frames, double stored, ctg_error *error) {
    double duration_s = (double)frames / reader->master.frame_hz;
    double missing = (double)frames * (double)reader->frame_samples - stored;
    if (stored == 0)
        return CTG_FAIL(error, "the record's signal files hold no samples");
    if (duration_s > CTG_MAX_DURATION_S)
        return CTG_FAIL(error, "lasts %.0f s, past the limit of %.0f s", duration_s,
                        CTG_MAX_DURATION_S);
    if (missing > CTG_MAX_GAP_SAMPLES)
        return CTG_FAIL(error, "has gaps of %.0f samples, past the limit of %.0f; open a segment",
                        missing, CTG_MAX_GAP_SAMPLES);
    for (size_t c = 0; c < reader->channel_count; c++)
        reader->channels[c].samples = frames * (int64_t)reader->states[c].per_frame;
    return true;
}

/* It ends with its longest file, whatever more the header promises. */
static bool open_single(wfdb_reader *reader, ctg_error *error) {
    const wfdb_header *header = &reader->master;
    if (!adopt_channels(reader, header, error) || !open_signals(reader, header, error))
        return false;
    int64_t frames = 0;
    for (size_t s = 0; s < header->signal_count; s++)
        if (wfdb_segment_stored_frames(reader->segment, s) > frames)
            frames = wfdb_segment_stored_frames(reader->segment, s);
    reader->frames_left = frames;
    return set_length(reader, frames, stored_samples(reader, header, frames), error);
}

/* Visits every segment, so that a fault in the last is known before any work is done. */
static bool survey_segments(wfdb_reader *reader, ctg_error *error) {
    const wfdb_header *master = &reader->master;
    reader->is_variable = master->segments[0].frames == 0;
    int64_t frames = 0;
    double stored = 0;
    for (size_t s = 0; s < master->segment_count; s++) {
        if (!enter_segment(reader, &master->segments[s], error))
            return false;
        frames += reader->frames_left;
        stored += stored_samples(reader, &reader->header, reader->frames_left);
    }
    reader->frames_left = 0;
    if (master->frames && master->frames != frames)
        ctg_warn(reader->warnings, "the header declares %lld frames; its segments' %lld were read",
                 (long long)master->frames, (long long)frames);
    return set_length(reader, frames, stored, error);
}

static ctg_read read_block(void *state, ctg_samples *block, ctg_error *error) {
    wfdb_reader *reader = state;
    while (reader->frames_left == 0) {
        if (reader->next_segment == reader->master.segment_count)
            return CTG_READ_END;
        if (!enter_segment(reader, &reader->master.segments[reader->next_segment++], error))
            return CTG_READ_FAILED;
    }
    size_t frames = ctg_min_size(reader->block_frames, (size_t)reader->frames_left);
    if (reader->segment && !wfdb_segment_read(reader->segment, frames, reader->outputs, error))
        return CTG_READ_FAILED;
    reader->frames_left -= (int64_t)frames;
    for (size_t c = 0; c < reader->channel_count; c++) {
        const channel_state *channel = &reader->states[c];
        block[c] = (ctg_samples){channel->values, frames * channel->per_frame};
        if (!channel->is_present)
            wfdb_fill_missing(channel->values, block[c].count);
    }
    return CTG_READ_OK;
}

void wfdb_recording_close(void *state) {
    wfdb_reader *reader = state;
    leave_segment(reader);
    wfdb_header_clear(&reader->master);
    free(reader->channels);
    free(reader->states);
    free(reader->block);
    free(reader);
}

void *wfdb_recording_open(const char *path, wfdb_header *header, ctg_stream_watch *watch,
                          ctg_record *record, ctg_error *error) {
    wfdb_reader *reader = ctg_allocate(1, sizeof *reader, error);
    if (!reader)
        return NULL;
    reader->master = *header;
    *header = (wfdb_header){0};
    reader->warnings = &record->warnings;
    if (!wfdb_folder_of(path, watch, &reader->folder, error) ||
        !(reader->master.segment_count ? survey_segments(reader, error)
                                       : open_single(reader, error))) {
        wfdb_recording_close(reader);
        return NULL;
    }
    snprintf(record->start_time, sizeof record->start_time, "%s", reader->master.start_time);
    record->kinds = CTG_RECORDING;
    record->recording =
        (ctg_recording){reader->channels, reader->channel_count, false, read_block, reader};
    return reader;
}
