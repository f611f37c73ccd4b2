/* The bytes are laid out here because libsndfile refuses to write WAV to a pipe. */
#include "formats/audio/wav_writer.h"

#include <fcntl.h>
#include <float.h>
#include <math.h>

#include "core/array.h"
#include "formats/stream/output.h"

enum { FORMAT_PCM = 1, FORMAT_FLOAT = 3, MAX_CHANNELS = 1024, MAX_HEADER_BYTES = 96 };
enum { DS64_BYTES = 28, CHUNK_HEADER_BYTES = 8 };
static const double PCM16_SCALE = 32768;

typedef struct {
    FILE *stream;
    const ctg_recording *recording;
    ctg_wav_encoding encoding;
    size_t sample_bytes, frame_bytes;
    bool room_for_rf64; /* The header has a chunk that holds, or can come to hold, 64-bit sizes. */
    uint8_t *bytes;
    size_t capacity;
    int64_t frames, clipped, missing;
} wav_writer;

static uint8_t *put_number(uint8_t *at, uint64_t value, size_t bytes) {
    for (size_t i = 0; i < bytes; i++)
        *at++ = (uint8_t)(value >> (8 * i));
    return at;
}

static uint8_t *put_tag(uint8_t *at, const char *tag) {
    while (*tag)
        *at++ = (uint8_t)*tag++;
    return at;
}

static uint8_t *put_chunk(uint8_t *at, const char *tag, uint64_t size) {
    return put_number(put_tag(at, tag), size, 4);
}

static bool write_bytes(wav_writer *writer, const uint8_t *bytes, size_t count, ctg_error *error) {
    return count == 0 || fwrite(bytes, 1, count, writer->stream) == count ||
           ctg_write_failed(error);
}

static bool needs_rf64(const wav_writer *writer, int64_t frames) {
    return frames > (int64_t)((UINT32_MAX - MAX_HEADER_BYTES) / writer->frame_bytes);
}

static uint8_t *put_format(const wav_writer *writer, uint8_t *at, uint64_t frames) {
    bool is_float = writer->encoding == CTG_WAV_FLOAT;
    uint64_t rate_hz = (uint64_t)llround(writer->recording->channels[0].rate_hz);
    at = put_chunk(at, "fmt ", is_float ? 18 : 16);
    at = put_number(at, is_float ? FORMAT_FLOAT : FORMAT_PCM, 2);
    at = put_number(at, writer->recording->channel_count, 2);
    at = put_number(at, rate_hz, 4);
    at = put_number(at, rate_hz * writer->frame_bytes, 4);
    at = put_number(at, writer->frame_bytes, 2);
    at = put_number(at, 8 * writer->sample_bytes, 2);
    if (!is_float)
        return at;
    at = put_number(at, 0, 2); /* No extension follows. */
    return put_number(put_chunk(at, "fact", 4), frames, 4);
}

/* `frames` is -1 if it is unknown. A size that is unknown or too large is written as all ones. */
static bool write_header(wav_writer *writer, int64_t frames, ctg_error *error) {
    bool rf64 = needs_rf64(writer, frames), fits = frames >= 0 && !rf64;
    uint64_t data_bytes = (uint64_t)frames * writer->frame_bytes;
    uint8_t header[MAX_HEADER_BYTES] = {0};

    uint8_t *wide = put_tag(header + CHUNK_HEADER_BYTES, "WAVE"), *at = wide;
    if (writer->room_for_rf64)
        at = put_chunk(at, rf64 ? "ds64" : "JUNK", DS64_BYTES) + DS64_BYTES;
    at = put_format(writer, at, fits ? (uint64_t)frames : UINT32_MAX);
    at = put_chunk(at, "data", fits ? data_bytes : UINT32_MAX);

    size_t header_bytes = (size_t)(at - header);
    uint64_t riff_bytes = header_bytes - CHUNK_HEADER_BYTES + data_bytes;
    put_chunk(header, rf64 ? "RF64" : "RIFF", fits ? riff_bytes : UINT32_MAX);
    if (rf64) {
        at = put_number(wide + CHUNK_HEADER_BYTES, riff_bytes, 8);
        put_number(put_number(at, data_bytes, 8), (uint64_t)frames, 8);
    }
    return write_bytes(writer, header, header_bytes, error);
}

static uint16_t encode_pcm16(wav_writer *writer, double value) {
    if (isnan(value)) {
        writer->missing++;
        return 0;
    }
    writer->clipped += fabs(value) > 1;
    double scaled = value * PCM16_SCALE;
    return (uint16_t)(scaled > INT16_MAX   ? INT16_MAX
                      : scaled < INT16_MIN ? INT16_MIN
                                           : lrint(scaled));
}

static uint32_t encode_float(wav_writer *writer, double value) {
    bool too_large = fabs(value) > FLT_MAX;
    writer->clipped += too_large;
    float narrow = (float)(too_large ? copysign(FLT_MAX, value) : value);
    uint32_t bits;
    memcpy(&bits, &narrow, sizeof bits);
    return bits;
}

static bool write_block(wav_writer *writer, const ctg_samples *block, ctg_error *error) {
    size_t frames = block[0].count;
    if (!CTG_RESERVE(writer->bytes, writer->capacity, frames * writer->frame_bytes, error))
        return false;
    for (size_t c = 0; c < writer->recording->channel_count; c++) {
        if (block[c].count != frames)
            return CTG_FAIL(error, "channels 1 and %zu differ in length, which WAV cannot hold",
                            c + 1);
        for (size_t i = 0; i < frames; i++) {
            uint8_t *at = writer->bytes + i * writer->frame_bytes + c * writer->sample_bytes;
            if (writer->encoding == CTG_WAV_FLOAT)
                put_number(at, encode_float(writer, block[c].values[i]), sizeof(uint32_t));
            else
                put_number(at, encode_pcm16(writer, block[c].values[i]), sizeof(uint16_t));
        }
    }
    writer->frames += (int64_t)frames;
    return write_bytes(writer, writer->bytes, frames * writer->frame_bytes, error);
}

static bool write_samples(wav_writer *writer, ctg_error *error) {
    const ctg_recording *recording = writer->recording;
    ctg_samples *block = ctg_allocate(recording->channel_count, sizeof *block, error);
    ctg_read outcome = block ? CTG_READ_OK : CTG_READ_FAILED;
    while (outcome == CTG_READ_OK) {
        outcome = recording->read(recording->state, block, error);
        if (outcome == CTG_READ_OK && !write_block(writer, block, error))
            outcome = CTG_READ_FAILED;
    }
    free(block);
    return outcome == CTG_READ_END;
}

/* Where the header will be, or -1 if the stream cannot be written there again. */
static off_t header_offset(FILE *stream) {
    int flags = fcntl(fileno(stream), F_GETFL);
    return flags >= 0 && (flags & O_APPEND) ? -1 : ftello(stream);
}

static bool correct_header(wav_writer *writer, off_t offset, ctg_warnings *warnings,
                           ctg_error *error) {
    int64_t promised = writer->recording->channels[0].samples;
    if (writer->frames == promised)
        return true;
    if (offset >= 0 && (writer->room_for_rf64 || !needs_rf64(writer, writer->frames))) {
        off_t end = ftello(writer->stream);
        if (end < 0 || fseeko(writer->stream, offset, SEEK_SET) != 0)
            return ctg_write_failed(error);
        return write_header(writer, writer->frames, error) &&
               (fseeko(writer->stream, end, SEEK_SET) == 0 || ctg_write_failed(error));
    }
    if (promised >= 0 && writer->frames > promised)
        return CTG_FAIL(error, "the recording is longer than the header says; write it to a file");
    if (promised >= 0 || needs_rf64(writer, writer->frames))
        ctg_warn(warnings, "the WAV header could not be given the true length of %lld samples",
                 (long long)writer->frames);
    return true;
}

static bool check(const ctg_recording *recording, size_t frame_bytes, ctg_error *error) {
    if (recording->channel_count == 0 || recording->channel_count > MAX_CHANNELS)
        return CTG_FAIL(error, "WAV holds 1 to %d channels, not %zu", MAX_CHANNELS,
                        recording->channel_count);
    const ctg_channel *first = &recording->channels[0];
    double whole_hz = round(first->rate_hz);
    if (!(whole_hz >= 1 && whole_hz * (double)frame_bytes <= INT32_MAX) ||
        fabs(first->rate_hz - whole_hz) > 1e-9 * whole_hz)
        return CTG_FAIL(error, "WAV cannot hold a rate of %.10g Hz; it takes whole numbers",
                        first->rate_hz);
    for (size_t c = 1; c < recording->channel_count; c++)
        if (first[c].rate_hz != first->rate_hz || first[c].start_s != first->start_s)
            return CTG_FAIL(error,
                            "channels 1 and %zu differ in rate or start, which WAV cannot hold; "
                            "choose channels that are alike",
                            c + 1);
    return true;
}

bool ctg_write_wav(FILE *stream, const ctg_recording *recording, ctg_wav_encoding encoding,
                   ctg_warnings *warnings, ctg_error *error) {
    wav_writer writer = {.stream = stream, .recording = recording, .encoding = encoding};
    writer.sample_bytes = encoding == CTG_WAV_FLOAT ? sizeof(uint32_t) : sizeof(uint16_t);
    writer.frame_bytes = writer.sample_bytes * recording->channel_count;
    if (!check(recording, writer.frame_bytes, error))
        return false;
    int64_t promised = recording->channels[0].samples;
    writer.room_for_rf64 = promised < 0 || needs_rf64(&writer, promised);

    off_t offset = header_offset(stream);
    bool done = write_header(&writer, promised, error) && write_samples(&writer, error) &&
                correct_header(&writer, offset, warnings, error) &&
                (fflush(stream) == 0 || ctg_write_failed(error));
    free(writer.bytes);
    if (writer.clipped)
        ctg_warn(warnings, "%lld samples were beyond full scale and are clipped",
                 (long long)writer.clipped);
    if (writer.missing)
        ctg_warn(warnings, "%lld missing samples are written as 0; float WAV would keep them",
                 (long long)writer.missing);
    return done;
}
