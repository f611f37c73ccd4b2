#include "formats/wfdb/header.h"

#include <math.h>
#include <stdio.h>

#include "core/array.h"
#include "formats/stream/utf8.h"
#include "formats/wfdb/folder.h"
#include "formats/wfdb/start_time.h"

enum { MAX_SEGMENTS = 100000, MAX_FORMAT = 999 };
static const double DEFAULT_RATE_HZ = 250, DEFAULT_GAIN = 200;
/* A smaller gain gives values whose squares overflow in single precision. */
static const double MIN_GAIN = 1e-9;
/* Counts up to this are exact in a double, and their sums stay far inside 64 bits. */
static const double MAX_COUNT = 1e13;
static const char BLANKS[] = " \t";

typedef struct {
    char *rest;   /* The lines to come. */
    char *fields; /* What is left of this line. */
    long line;
    ctg_warnings *warnings;
    ctg_error *error;
} parser;

/* Moves to the next line that is neither blank nor a comment. */
static bool next_line(parser *p) {
    while (*p->rest) {
        char *end = p->rest + strcspn(p->rest, "\r\n");
        p->fields = p->rest + strspn(p->rest, BLANKS);
        p->rest = end + (end[0] == '\r' && end[1] == '\n' ? 2 : end[0] != '\0');
        *end = '\0';
        p->line++;
        if (*p->fields && *p->fields != '#' && *p->fields != '\x1a')
            return true;
    }
    return false;
}

/* Empty once the line is used up. */
static char *next_field(parser *p) {
    char *field = p->fields + strspn(p->fields, BLANKS), *end = field + strcspn(field, BLANKS);
    p->fields = *end ? end + 1 : end;
    *end = '\0';
    return field;
}

/* Cuts `field` at `mark`, and returns what followed, which is empty if there is no mark. */
static char *split(char *field, char mark) {
    char *at = field + strcspn(field, (const char[]){mark, '\0'});
    if (!*at)
        return at;
    *at = '\0';
    return at + 1;
}

static bool reject(const parser *p, const char *what, const char *field, const char *wanted) {
    char shown[48];
    ctg_utf8_copy(shown, sizeof shown, field, strlen(field));
    return CTG_FAIL_AT(p->error, p->line, "the %s '%s' is not %s", what, shown, wanted);
}

/* An empty field leaves `value` at its default, here and in parse_whole(). */
static bool parse_number(const parser *p, const char *what, const char *field, double *value) {
    if (!*field)
        return true;
    char *end;
    *value = strtod(field, &end);
    return (!*end && isfinite(*value)) || reject(p, what, field, "a number");
}

static bool parse_whole(const parser *p, const char *what, const char *field, double low,
                        double high, int64_t *value) {
    double number = (double)*value;
    if (!parse_number(p, what, field, &number))
        return false;
    if (number < low || number > high || number != floor(number)) {
        char wanted[80];
        snprintf(wanted, sizeof wanted, "a whole number from %.0f to %.0f", low, high);
        return reject(p, what, field, wanted);
    }
    *value = (int64_t)number;
    return true;
}

static bool parse_name(parser *p, char name[WFDB_NAME_SIZE]) {
    const char *field = next_field(p);
    return snprintf(name, WFDB_NAME_SIZE, "%s", field) < WFDB_NAME_SIZE ||
           reject(p, "name", field, "short enough for a file");
}

static bool check_rate(const parser *p, double rate_hz) {
    return (rate_hz >= WFDB_MIN_RATE_HZ && rate_hz <= CTG_MAX_RATE_HZ) ||
           CTG_FAIL_AT(p->error, p->line, "a rate of %g Hz is outside the limits of %g to %.0f Hz",
                       rate_hz, WFDB_MIN_RATE_HZ, CTG_MAX_RATE_HZ);
}

/* name[/segments] signals [rate[/counter] [frames [time [date]]]] */
static bool parse_record_line(parser *p, double rate_hz, wfdb_header *header) {
    if (!next_line(p))
        return CTG_FAIL(p->error, "has no record line, so it is no WFDB header");
    int64_t segments = 0, signals = -1;
    if (!parse_whole(p, "count of segments", split(next_field(p), '/'), 0, MAX_SEGMENTS,
                     &segments) ||
        !parse_whole(p, "count of signals", next_field(p), 0, CTG_MAX_CHANNELS, &signals))
        return false;
    header->segment_count = (size_t)segments;
    header->signal_count = segments ? 0 : (size_t)signals;

    char *rate = next_field(p);
    split(rate, '/');
    header->frame_hz = rate_hz > 0 ? rate_hz : DEFAULT_RATE_HZ;
    if (!*rate && !(rate_hz > 0))
        ctg_warn(p->warnings, "the header gives no rate; took WFDB's 250 Hz, which `rate` changes");
    if (!parse_number(p, "rate", rate, &header->frame_hz) || !check_rate(p, header->frame_hz) ||
        !parse_whole(p, "count of samples", next_field(p), 0, MAX_COUNT, &header->frames))
        return false;
    const char *time = next_field(p), *date = next_field(p);
    wfdb_start_time(time, date, header->start_time, sizeof header->start_time, p->warnings);
    return true;
}

/* format[xsamples][:skew][+offset] */
static bool parse_storage(parser *p, wfdb_signal *signal) {
    char *field = next_field(p);
    const char *offset = split(field, '+'), *skew = split(field, ':'), *samples = split(field, 'x');
    int64_t format = -1, per_frame = 1;
    if (!parse_whole(p, "signal format", field, 0, MAX_FORMAT, &format) ||
        !parse_whole(p, "count of samples a frame", samples, 1, WFDB_MAX_FRAME_SAMPLES,
                     &per_frame) ||
        !parse_whole(p, "skew", skew, 0, MAX_COUNT, &signal->skew) ||
        !parse_whole(p, "byte offset", offset, 0, MAX_COUNT, &signal->offset))
        return false;
    signal->format = strcmp(signal->file, "~") == 0 ? 0 : (int)format;
    signal->per_frame = (size_t)per_frame;
    return true;
}

/* gain[(baseline)][/unit] resolution zero initial checksum block */
static bool parse_calibration(parser *p, wfdb_signal *signal) {
    char *gain = next_field(p);
    const char *unit = split(gain, '/');
    char *baseline = split(gain, '(');
    const char *stray = split(baseline, ')');
    if (*stray)
        return reject(p, "unit", stray, "set off by a slash");
    int64_t unused = 0, zero = 0, checksum = 0;
    if (!parse_number(p, "gain", gain, &signal->gain) ||
        !parse_whole(p, "resolution", next_field(p), 0, 64, &unused) ||
        !parse_whole(p, "converter's zero", next_field(p), INT32_MIN, INT32_MAX, &zero))
        return false;
    int64_t initial = zero;
    signal->baseline = (double)zero;
    if (!parse_number(p, "baseline", baseline, &signal->baseline) ||
        !parse_whole(p, "first value", next_field(p), INT32_MIN, INT32_MAX, &initial) ||
        !parse_whole(p, "checksum", next_field(p), -MAX_COUNT, MAX_COUNT, &checksum) ||
        !parse_whole(p, "block size", next_field(p), INT32_MIN, INT32_MAX, &unused))
        return false;
    signal->initial = (int32_t)initial;
    signal->checksum = (uint16_t)checksum;

    signal->is_calibrated = signal->gain != 0;
    if (!signal->is_calibrated)
        signal->gain = DEFAULT_GAIN;
    else if (!*unit)
        unit = "mV";
    if (fabs(signal->gain) < MIN_GAIN)
        return reject(p, "gain", gain, "of a usable size");
    if (fabs(signal->baseline) > MAX_COUNT)
        return reject(p, "baseline", baseline, "of a usable size");
    if (signal->is_calibrated)
        ctg_utf8_copy(signal->channel.unit, sizeof signal->channel.unit, unit, strlen(unit));
    return true;
}

static bool expect_line(parser *p, const char *what, size_t found, size_t promised) {
    return next_line(p) || CTG_FAIL(p->error, "the header promises %zu %s and describes %zu",
                                    promised, what, found);
}

static bool parse_signals(parser *p, wfdb_header *header) {
    header->signals = ctg_allocate(header->signal_count, sizeof *header->signals, p->error);
    if (!header->signals)
        return false;
    size_t frame_samples = 0;
    for (size_t s = 0; s < header->signal_count; s++) {
        wfdb_signal *signal = &header->signals[s];
        ctg_channel *channel = &signal->channel;
        if (!expect_line(p, "signals", s, header->signal_count) || !parse_name(p, signal->file) ||
            !parse_storage(p, signal) || !parse_calibration(p, signal))
            return false;
        ctg_utf8_copy(channel->label, sizeof channel->label, p->fields, strlen(p->fields));
        if (!channel->label[0])
            snprintf(channel->label, sizeof channel->label, "signal%zu", s + 1);
        channel->rate_hz = header->frame_hz * (double)signal->per_frame;
        if (!check_rate(p, channel->rate_hz))
            return false;
        frame_samples += signal->per_frame;
    }
    return frame_samples <= WFDB_MAX_FRAME_SAMPLES ||
           CTG_FAIL(p->error, "%zu samples a frame are past the limit of %d", frame_samples,
                    WFDB_MAX_FRAME_SAMPLES);
}

static bool parse_segments(parser *p, wfdb_header *header) {
    size_t capacity = 0;
    for (size_t s = 0; s < header->segment_count; s++) {
        if (!expect_line(p, "segments", s, header->segment_count) ||
            !CTG_RESERVE(header->segments, capacity, s + 1, p->error))
            return false;
        wfdb_segment_line *segment = &header->segments[s];
        segment->frames = -1;
        if (!parse_name(p, segment->name) ||
            !parse_whole(p, "segment's length", next_field(p), 0, MAX_COUNT, &segment->frames))
            return false;
        if (strchr(segment->name, '/'))
            return reject(p, "segment", segment->name, "in the header's own folder");
    }
    return true;
}

bool wfdb_header_read(ctg_stream *stream, double rate_hz, wfdb_header *header,
                      ctg_warnings *warnings, ctg_error *error) {
    static const char byte_order_mark[] = "\xef\xbb\xbf";
    ctg_bytes bytes;
    if (!ctg_stream_peek(stream, WFDB_MAX_HEADER_BYTES + 1, &bytes, error))
        return false;
    if (bytes.count > WFDB_MAX_HEADER_BYTES)
        return CTG_FAIL(error, "is past the limit of %d bytes for a header", WFDB_MAX_HEADER_BYTES);
    char *text = ctg_allocate(bytes.count + 1, 1, error);
    if (!text)
        return false;
    memcpy(text, bytes.data, bytes.count);
    parser p = {.rest = text, .warnings = warnings, .error = error};
    if (strncmp(text, byte_order_mark, strlen(byte_order_mark)) == 0)
        p.rest += strlen(byte_order_mark);
    bool parsed = parse_record_line(&p, rate_hz, header) &&
                  (header->segment_count ? parse_segments(&p, header) : parse_signals(&p, header));
    if (parsed && next_line(&p))
        ctg_warn(warnings,
                 "from line %ld the header has more lines than it declares; they were not read",
                 p.line);
    free(text);
    return parsed;
}

bool wfdb_header_load(const char *path, const ctg_read_options *options, wfdb_header *header,
                      ctg_warnings *warnings, ctg_error *error) {
    ctg_stream *stream = ctg_stream_open(path, options->watch, error);
    bool parsed = stream && wfdb_header_read(stream, options->rate_hz, header, warnings, error);
    ctg_stream_close(stream);
    if (!parsed)
        wfdb_blame(wfdb_base_name(path), error);
    return parsed;
}

void wfdb_header_clear(wfdb_header *header) {
    free(header->signals);
    free(header->segments);
    *header = (wfdb_header){0};
}
