#include "formats/audio/mpeg.h"

#include <math.h>

#include "core/array.h"
#include "formats/audio/bytes.h"
#include "formats/audio/libmpg123.h"
#include "formats/audio/mpeg_frame.h"
#include "formats/audio/tags.h"

enum {
    RUN_FRAMES = 4,        /* So many frames in a row are no accident. */
    STEADY_FRAMES = 8,     /* So many at one bit rate, and no other, show a constant one. */
    RESERVOIR_BYTES = 511, /* How far back a frame's data may start, not counting headers. */
    MAX_SIDE_BYTES = 38,   /* Header, checksum and side information. */
};

typedef struct {
    ctg_stream *stream;
    int64_t end_byte;
    ctg_warnings *warnings;
    ctg_decoder *decoder;
    int64_t position; /* In sample frames, after those in `values`. */
    bool ended;

    /* The file that is being decoded, of those that are joined. */
    ctg_mpg123 *mpg123; /* NULL between files. */
    ctg_mpeg_frame last;
    uint8_t last_header[CTG_MPEG_HEADER_BYTES];
    int64_t frames, promised_frames;
    bool bit_rate_varies;

    int64_t lost_frames; /* Still to be given as missing. */
    int64_t stale_bytes; /* Of the bit reservoir, which damage has spoilt. */
    bool overlaps_loss;  /* The last frame was missing, and its transform overlaps the next. */

    float values[2 * CTG_MPEG_MAX_SAMPLES];
    size_t start, end;
} mpeg_reader;

static bool peek(mpeg_reader *reader, size_t wanted, ctg_bytes *bytes, ctg_error *error) {
    if (!ctg_stream_peek(reader->stream, wanted, bytes, error))
        return false;
    int64_t left = reader->end_byte - ctg_stream_position(reader->stream);
    if (left < (int64_t)bytes->count)
        bytes->count = left > 0 ? (size_t)left : 0;
    return true;
}

static double now_s(const mpeg_reader *reader) {
    return ctg_decoder_seconds(reader->decoder, reader->position);
}

typedef struct {
    int64_t bytes;
    int64_t data_bytes; /* Up to the last that is neither zero nor in a tag. */
    bool has_tag, is_end;
    ctg_mpeg_frame next; /* Unless it is the end. */
} skipped_bytes;

/* Takes everything before the next run of frames. */
static bool synchronise(mpeg_reader *reader, skipped_bytes *skipped, ctg_error *error) {
    *skipped = (skipped_bytes){0};
    for (ctg_bytes bytes; peek(reader, (size_t)RUN_FRAMES * CTG_MPEG_MAX_BYTES, &bytes, error);) {
        skipped->is_end = bytes.count == 0;
        if (skipped->is_end ||
            (ctg_mpeg_is_run(bytes, RUN_FRAMES) && ctg_mpeg_parse(bytes, &skipped->next)))
            return true;
        /* Among damaged bytes, the three letters of ID3v1 may well be chance. */
        size_t length = skipped->data_bytes > 0 && bytes.data[0] == 'T' ? 0 : ctg_tag_length(bytes);
        size_t taken = 1;
        skipped->has_tag |= length > 0;
        if (length == 0 && bytes.data[0] != 0)
            skipped->data_bytes = skipped->bytes + 1;
        if (length == 0)
            ctg_stream_consume(reader->stream, 1);
        else if (!ctg_stream_read(reader->stream, NULL, length, &taken, error))
            return false;
        skipped->bytes += (int64_t)taken;
    }
    return false;
}

static bool begin_file(mpeg_reader *reader, ctg_mpeg_frame first, ctg_error *error) {
    reader->last = first;
    reader->promised_frames = first.promised_frames;
    reader->frames = reader->stale_bytes = 0;
    reader->bit_rate_varies = reader->overlaps_loss = false;
    reader->mpg123 = ctg_mpg123_new(first.rate_hz, first.channels, error);
    return reader->mpg123 != NULL;
}

static void end_file(mpeg_reader *reader, bool is_cut) {
    /* Encoders differ on whether the index counts itself. */
    int64_t absent = reader->promised_frames - reader->frames;
    if (absent > 1)
        ctg_warn(reader->warnings,
                 "is cut short or damaged: it promises %.3f s, and %.3f s were read",
                 now_s(reader) +
                     ctg_decoder_seconds(reader->decoder, absent * (int64_t)reader->last.samples),
                 now_s(reader));
    else if (is_cut && reader->promised_frames == 0)
        ctg_warn(reader->warnings, "is cut short or damaged; %.3f s were read", now_s(reader));
    ctg_mpg123_free(reader->mpg123);
    reader->mpg123 = NULL;
}

static bool is_same_kind(ctg_mpeg_frame a, ctg_mpeg_frame b) {
    return a.layer == b.layer && a.rate_hz == b.rate_hz && a.channels == b.channels;
}

/* At a constant bit rate, damage that left the frames in their places tells its own duration.
 * Returns 0 if it does not. */
static int64_t count_lost_frames(const mpeg_reader *reader, const skipped_bytes *skipped) {
    ctg_mpeg_frame last = reader->last;
    if (reader->bit_rate_varies || reader->frames < STEADY_FRAMES ||
        skipped->next.bits_a_second != last.bits_a_second)
        return 0;
    double frame_bytes = (double)last.samples / 8 * last.bits_a_second / last.rate_hz;
    double frames = round((double)skipped->bytes / frame_bytes);
    return fabs(frames * frame_bytes - (double)skipped->bytes) <= 1 ? (int64_t)frames : 0;
}

/* Deals with whatever ends a run of frames: the end, another file, or damage. A frame of
 * `frame_bytes` may stand here, and is no sign of a cut if only padding follows it. */
static bool pass_interruption(mpeg_reader *reader, size_t frame_bytes, ctg_error *error) {
    int64_t byte = ctg_stream_position(reader->stream);
    skipped_bytes skipped;
    if (!synchronise(reader, &skipped, error))
        return false;
    ctg_mpeg_frame next = skipped.next;
    bool is_whole = skipped.bytes >= (int64_t)frame_bytes;
    if (skipped.is_end || skipped.has_tag || next.is_index || !is_same_kind(next, reader->last)) {
        end_file(reader, skipped.data_bytes > (is_whole ? (int64_t)frame_bytes : 0));
        reader->ended =
            skipped.is_end || !ctg_decoder_joins(reader->decoder, reader->position, next.rate_hz,
                                                 next.channels, reader->warnings);
        return reader->ended || begin_file(reader, next, error);
    }
    reader->lost_frames = count_lost_frames(reader, &skipped);
    reader->ended = reader->lost_frames == 0;
    if (reader->ended)
        ctg_decoder_warn_of_stop(reader->decoder, reader->position, byte, reader->warnings);
    else
        ctg_warn(reader->warnings,
                 "is damaged at %.3f s: %.3f s count as missing, going by the constant bit rate",
                 now_s(reader),
                 ctg_decoder_seconds(reader->decoder, reader->lost_frames * (int64_t)next.samples));
    return true;
}

static void decode(mpeg_reader *reader, ctg_bytes frame, bool is_lost) {
    reader->start = 0;
    if (!ctg_mpg123_decode(reader->mpg123, frame, reader->values, CTG_COUNT(reader->values),
                           &reader->end)) {
        ctg_decoder_warn_of_stop(reader->decoder, reader->position,
                                 ctg_stream_position(reader->stream), reader->warnings);
        reader->ended = true;
    }
    for (size_t i = 0; (is_lost || reader->overlaps_loss) && i < reader->end; i++)
        reader->values[i] = NAN;
    reader->overlaps_loss = is_lost;
    reader->position += (int64_t)reader->end / reader->decoder->channels;
}

/* An empty frame takes its place, so that the decoder still knows where the padding starts. */
static void decode_lost_frame(mpeg_reader *reader) {
    uint8_t empty[CTG_MPEG_MAX_BYTES] = {0};
    memcpy(empty, reader->last_header, sizeof reader->last_header);
    decode(reader, (ctg_bytes){empty, reader->last.bytes}, true);
    reader->lost_frames--;
    reader->frames++;
    reader->stale_bytes = RESERVOIR_BYTES;
}

static void decode_frame(mpeg_reader *reader, ctg_mpeg_frame frame, const uint8_t *data) {
    decode(reader, (ctg_bytes){data, frame.bytes}, reader->stale_bytes > 0);
    if (reader->stale_bytes > 0)
        reader->stale_bytes -= frame.bytes > MAX_SIDE_BYTES ? (int64_t)frame.bytes - MAX_SIDE_BYTES
                                                            : (int64_t)frame.bytes / 2;
    reader->bit_rate_varies |=
        reader->frames > 0 && frame.bits_a_second != reader->last.bits_a_second;
    reader->frames += !frame.is_index;
    reader->last = frame;
    memcpy(reader->last_header, data, sizeof reader->last_header);
    ctg_stream_consume(reader->stream, frame.bytes);
}

/* Damage that starts within a frame shows only in what should follow it. */
static bool is_intact(const mpeg_reader *reader, ctg_mpeg_frame frame, ctg_bytes bytes) {
    ctg_bytes rest = ctg_bytes_from(bytes, frame.bytes);
    ctg_mpeg_frame next;
    return frame.bytes <= bytes.count &&
           (rest.count < CTG_MPEG_HEADER_BYTES || ctg_mpeg_parse(rest, &next) ||
            ctg_tag_length(rest) > 0 || reader->frames + 1 == reader->promised_frames);
}

static bool advance(mpeg_reader *reader, ctg_error *error) {
    if (reader->lost_frames > 0) {
        decode_lost_frame(reader);
        return true;
    }
    ctg_bytes bytes;
    ctg_mpeg_frame frame;
    if (!peek(reader, CTG_MPEG_HEADER_BYTES, &bytes, error))
        return false;
    if (!ctg_mpeg_parse(bytes, &frame))
        return pass_interruption(reader, 0, error);
    if (!peek(reader, frame.bytes + CTG_TAG_HEADER_BYTES, &bytes, error))
        return false;
    ctg_mpeg_parse(bytes, &frame); /* Now that it is whole, an index shows. */
    if (!is_intact(reader, frame, bytes) || !is_same_kind(frame, reader->last) ||
        (frame.is_index && reader->frames > 0))
        return pass_interruption(reader, frame.bytes, error);
    decode_frame(reader, frame, bytes.data);
    return true;
}

static bool read_mpeg(void *state, double *frames, size_t room, size_t *count, ctg_error *error) {
    mpeg_reader *reader = state;
    size_t channels = (size_t)reader->decoder->channels, filled = 0;
    while (filled < room * channels && (reader->start < reader->end || !reader->ended)) {
        if (reader->start == reader->end && !advance(reader, error))
            return false;
        while (filled < room * channels && reader->start < reader->end)
            frames[filled++] = reader->values[reader->start++];
    }
    *count = filled / channels;
    return true;
}

static void close_mpeg(void *state) {
    mpeg_reader *reader = state;
    ctg_mpg123_free(reader->mpg123);
    free(reader);
}

bool ctg_open_mpeg(ctg_stream *stream, int64_t end_byte, ctg_warnings *warnings,
                   ctg_decoder *decoder, ctg_error *error) {
    mpeg_reader *reader = ctg_allocate(1, sizeof *reader, error);
    if (!reader)
        return false;
    *decoder = (ctg_decoder){.frames = -1, .read = read_mpeg, .close = close_mpeg, .state = reader};
    reader->stream = stream;
    reader->end_byte = end_byte;
    reader->warnings = warnings;
    reader->decoder = decoder;
    skipped_bytes skipped;
    if (!synchronise(reader, &skipped, error))
        return false;
    if (skipped.is_end)
        return CTG_FAIL(error, "cannot be read as audio: it holds no run of MP3 frames");
    if (skipped.data_bytes > 0)
        ctg_warn(warnings, "starts with damage or within a frame; time counts from byte %lld",
                 (long long)skipped.bytes);
    decoder->rate_hz = skipped.next.rate_hz;
    decoder->channels = skipped.next.channels;
    return begin_file(reader, skipped.next, error);
}
