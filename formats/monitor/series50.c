#include "formats/monitor/series50.h"

#include "core/array.h"
#include "formats/monitor/block.h"
#include "formats/monitor/series50_events.h"

enum { STX = 2, ETX = 3, DLE = 0x10, CRC_BYTES = 2, MAX_DATA_BYTES = 512 };

/* A C block: one second of the trace. */
enum {
    SAMPLES = 4,
    STATUS_AT = 1,
    HR1_AT = 3,
    HR2_AT = HR1_AT + 2 * SAMPLES,
    MHR_AT = HR2_AT + 2 * SAMPLES,
    TOCO_AT = MHR_AT + 2 * SAMPLES,
    C_DATA_BYTES = TOCO_AT + SAMPLES + 4,
    C_FRAME_BYTES = C_DATA_BYTES + 4 + CRC_BYTES,
    RATE_BITS = 0x7ff,
    MOVEMENT_SHIFT = 11,
    QUALITY_SHIFT = 13,
};

typedef enum { NO_FRAME, UNFINISHED, BAD_CRC, WHOLE } frame_state;

typedef struct {
    frame_state state;
    uint8_t first_byte;
    size_t length; /* On the line, without the CRC. */
    uint8_t data[MAX_DATA_BYTES];
    size_t count;
} frame;

/* The bytes passed over since the last whole frame. */
typedef struct {
    bool is_open;
    bool after_dle;   /* The last of them was a DLE. */
    int64_t bytes;    /* That may have been of C blocks. */
    int64_t c_starts; /* Beginnings of C blocks among them. */
    int64_t seconds;  /* Given as lost so far. */
} damaged_run;

typedef struct {
    ctg_stream *stream;
    ctg_warnings *warnings;
    ctg_series50_log log;
    ctg_monitor_block block;
    ctg_damage damage;
    damaged_run run;
    bool has_begun;  /* The start of a frame has been seen. */
    bool has_second; /* So has a whole C block. */
    bool marker;     /* Pressed since the last second. */
} series50_reader;

static unsigned crc16_xmodem(const uint8_t *bytes, size_t count) {
    unsigned crc = 0;
    for (size_t i = 0; i < count; i++) {
        /* Eight steps of division by x^16 + x^12 + x^5 + 1 at once. */
        unsigned quotient = (crc >> 8) ^ bytes[i];
        quotient ^= quotient >> 4;
        crc = ((crc << 8) ^ (quotient << 12) ^ (quotient << 5) ^ quotient) & 0xffff;
    }
    return crc;
}

static unsigned word_at(const uint8_t *bytes) {
    return (unsigned)bytes[0] << 8 | bytes[1];
}

static frame_state unframe(ctg_bytes bytes, frame *found) {
    const uint8_t *line = bytes.data;
    if (line[0] != DLE || (bytes.count > 1 && line[1] != STX))
        return NO_FRAME;
    for (size_t at = 2; at + 1 < bytes.count; at++) {
        if (line[at] == DLE && line[++at] != DLE) {
            found->length = at + 1;
            if (line[at] != ETX)
                return NO_FRAME;
            if (found->length + CRC_BYTES > bytes.count)
                return UNFINISHED;
            return crc16_xmodem(line, found->length) == word_at(line + found->length) ? WHOLE
                                                                                      : BAD_CRC;
        }
        if (found->count == MAX_DATA_BYTES)
            return NO_FRAME;
        found->data[found->count++] = line[at];
    }
    return UNFINISHED;
}

/* Reads the frame at the start of `bytes`, which are not empty. */
static void parse_frame(ctg_bytes bytes, frame *found) {
    found->first_byte = bytes.data[0];
    found->length = found->count = 0;
    found->state = unframe(bytes, found);
}

static bool is_second(const frame *found) {
    return found->count >= C_DATA_BYTES && found->data[0] == 'C';
}

static bool is_marker(const frame *found) {
    return found->count == 2 && memcmp(found->data, "MM", 2) == 0;
}

static ctg_likeness probe_series50(ctg_bytes head, const char *path) {
    (void)path;
    size_t framed_bytes = 0;
    for (size_t at = 0; at < head.count; at++) {
        frame found;
        parse_frame((ctg_bytes){head.data + at, head.count - at}, &found);
        if (found.state == WHOLE && is_second(&found))
            return CTG_CERTAIN;
        framed_bytes += found.state == WHOLE ? found.length : 0;
    }
    return 4 * framed_bytes >= head.count && framed_bytes > 0 ? CTG_POSSIBLE : CTG_UNLIKE;
}

static void add_lost_samples(series50_reader *reader, int count) {
    for (int i = 0; i < count; i++) {
        const double values[] = {NAN, NAN, NAN, NAN, reader->marker ? 1 : NAN, NAN, NAN};
        ctg_monitor_add(&reader->block, values);
        reader->marker = false;
    }
}

static void take_samples(series50_reader *reader, const uint8_t *data, bool detects_movement) {
    static const double qualities[] = {0, 0.5, 1, NAN}; /* Red, yellow, green, reserved. */
    for (size_t i = 0; i < SAMPLES; i++) {
        unsigned first = word_at(data + HR1_AT + 2 * i);
        const double values[] = {
            ctg_quarter_bpm(first & RATE_BITS),
            ctg_quarter_bpm(word_at(data + HR2_AT + 2 * i) & RATE_BITS),
            ctg_quarter_bpm(word_at(data + MHR_AT + 2 * i) & RATE_BITS),
            data[TOCO_AT + i] / 2.0,
            reader->marker,
            (first >> MOVEMENT_SHIFT & 3) == 1 ? 1
            : detects_movement                 ? 0
                                               : NAN,
            qualities[first >> QUALITY_SHIFT & 3],
        };
        ctg_monitor_add(&reader->block, values);
        reader->marker = false;
    }
}

static bool take_frame(series50_reader *reader, const frame *found, ctg_error *error) {
    double time_s = (double)reader->block.total / SAMPLES;
    reader->has_begun = true;
    reader->run = (damaged_run){0};
    if (!is_second(found)) {
        reader->marker |= is_marker(found);
        return ctg_series50_log_message(&reader->log, (ctg_bytes){found->data, found->count},
                                        time_s, error);
    }
    unsigned status = word_at(found->data + STATUS_AT);
    if (status & CTG_SERIES50_INSERTED)
        add_lost_samples(reader, SAMPLES);
    else
        take_samples(reader, found->data, status & CTG_SERIES50_DETECTS_MOVEMENT);
    reader->has_second = true;
    return ctg_series50_log_status(&reader->log, status, time_s, error);
}

/* Blocks carry no time, so the seconds that damage took are judged from what is left of them. */
static size_t take_damage(series50_reader *reader, const frame *found) {
    damaged_run *run = &reader->run;
    /* Within a block, a doubled DLE before the byte 2 looks like the start of another. */
    bool has_type = found->count > 0 && !run->after_dle, is_c = has_type && found->data[0] == 'C';
    run->after_dle = found->first_byte == DLE;
    if (!reader->has_begun && !is_c) {
        ctg_warn(reader->warnings, "starts within a block; time counts from the next one");
        return 1;
    }
    reader->has_begun = true;
    if (!run->is_open)
        ctg_damage_begin(&reader->damage, &reader->block);
    run->is_open = true;

    /* A note or a marker takes no time. Its CRC may be the start of the next frame. */
    if (found->state == BAD_CRC && has_type && !is_c && found->count < C_DATA_BYTES - 2) {
        reader->marker |= is_marker(found);
        reader->damage.bytes += (int64_t)found->length;
        run->after_dle = false;
        return found->length;
    }
    reader->damage.bytes++;
    run->bytes++;
    run->c_starts += is_c;
    if (run->seconds < run->c_starts ||
        run->seconds < (run->bytes + C_FRAME_BYTES / 2) / C_FRAME_BYTES) {
        add_lost_samples(reader, SAMPLES);
        reader->damage.samples += SAMPLES;
        run->seconds++;
    }
    return 1;
}

/* Waits for no byte past the frame's end. */
static bool next_frame(ctg_stream *stream, frame *found, bool *at_end, ctg_error *error) {
    ctg_bytes bytes;
    for (size_t wanted = 1;; wanted = bytes.count + 1) {
        if (!ctg_stream_peek(stream, wanted, &bytes, error))
            return false;
        *at_end = bytes.count == 0;
        if (*at_end)
            return true;
        parse_frame(bytes, found);
        if (found->state != UNFINISHED || bytes.count < wanted)
            return true;
    }
}

static ctg_read read_series50(void *state, ctg_samples *samples, ctg_error *error) {
    series50_reader *reader = state;
    bool at_end = false;
    while (reader->block.count == 0 && !at_end) {
        frame found;
        if (!next_frame(reader->stream, &found, &at_end, error))
            return CTG_READ_FAILED;
        if (at_end)
            break;
        /* A C block that is too short is of no use, whatever its CRC says. */
        if (found.state == WHOLE &&
            (found.count == 0 || found.data[0] != 'C' || is_second(&found))) {
            if (!take_frame(reader, &found, error))
                return CTG_READ_FAILED;
            ctg_stream_consume(reader->stream, found.length + CRC_BYTES);
        } else {
            ctg_stream_consume(reader->stream, take_damage(reader, &found));
        }
    }
    if (at_end && !reader->has_second) {
        ctg_error_set(error, 0,
                      "holds no whole C block of a Series 50 monitor; check the format, "
                      "and that the monitor was told to send its trace");
        return CTG_READ_FAILED;
    }
    if (at_end) {
        add_lost_samples(reader, reader->marker); /* A last press needs a sample to stand on. */
        ctg_events_sort(&reader->log.record->events);
        ctg_damage_report(&reader->damage, &reader->block, reader->warnings);
    }
    return ctg_monitor_deliver(&reader->block, samples, error);
}

static void *open_series50(const ctg_input *input, ctg_record *record, ctg_error *error) {
    static const char *const channels[][2] = {{"FHR", "bpm"}, {"FHR2", "bpm"}, {"MHR", "bpm"},
                                              {"TOCO", ""},   {"marker", ""},  {"movement", ""},
                                              {"quality", ""}};
    series50_reader *reader = ctg_allocate(1, sizeof *reader, error);
    if (!reader)
        return NULL;
    reader->stream = input->stream;
    reader->warnings = &record->warnings;
    reader->log.record = record;
    ctg_monitor_block *block = &reader->block;
    for (size_t c = 0; c < CTG_COUNT(channels); c++)
        ctg_monitor_add_channel(block, channels[c][0], channels[c][1], SAMPLES, -1);
    record->kinds = CTG_RECORDING | CTG_EVENTS;
    record->recording =
        (ctg_recording){block->channels, block->channel_count, false, read_series50, reader};
    return reader;
}

const ctg_format ctg_format_series50 = {
    .name = "series50",
    .endings = " series50 s50 ",
    .probe = probe_series50,
    .open = open_series50,
    .close = free,
};
