#include "formats/audio/riff.h"

#include <string.h>

#include "formats/audio/bytes.h"
#include "formats/audio/tags.h"

enum {
    MAX_HEADER_BYTES = 16 << 20,
    CHUNK_HEADER_BYTES = 8,
    TAG_PCM = 1,
    TAG_FLOAT = 3,
    TAG_ALAW = 6,
    TAG_ULAW = 7,
    TAG_MP3 = 0x55,
    TAG_EXTENSIBLE = 0xfffe,
};

static uint64_t number(const uint8_t *bytes, size_t size, bool big_endian) {
    return big_endian ? ctg_big_endian(bytes, size) : ctg_little_endian(bytes, size);
}

static int sample_format(uint64_t tag, uint64_t bytes) {
    static const struct {
        uint64_t tag, bytes;
        int format;
    } known[] = {
        {TAG_PCM, 1, SF_FORMAT_PCM_U8},  {TAG_PCM, 2, SF_FORMAT_PCM_16},
        {TAG_PCM, 3, SF_FORMAT_PCM_24},  {TAG_PCM, 4, SF_FORMAT_PCM_32},
        {TAG_FLOAT, 4, SF_FORMAT_FLOAT}, {TAG_FLOAT, 8, SF_FORMAT_DOUBLE},
        {TAG_ALAW, 1, SF_FORMAT_ALAW},   {TAG_ULAW, 1, SF_FORMAT_ULAW},
    };
    for (size_t i = 0; i < sizeof known / sizeof known[0]; i++)
        if (known[i].tag == tag && known[i].bytes == bytes)
            return known[i].format;
    return 0;
}

/* Returns the size of a frame, or 0 unless the samples are plain. */
static size_t read_format(const uint8_t *body, uint64_t size, bool big_endian, SF_INFO *raw) {
    uint64_t tag = number(body, 2, big_endian), channels = number(body + 2, 2, big_endian);
    uint64_t rate = number(body + 4, 4, big_endian), frame = number(body + 12, 2, big_endian);
    uint64_t sample_bytes = (number(body + 14, 2, big_endian) + 7) / 8;
    if (tag == TAG_EXTENSIBLE && size >= 26)
        tag = number(body + 24, 2, big_endian);
    int format = sample_format(tag, sample_bytes);
    if (!format || frame != channels * sample_bytes || rate == 0 || rate > INT32_MAX)
        return 0;
    *raw = (SF_INFO){.samplerate = (int)rate,
                     .channels = (int)channels,
                     .format =
                         SF_FORMAT_RAW | format | (big_endian ? SF_ENDIAN_BIG : SF_ENDIAN_LITTLE)};
    return frame;
}

/* Programs that cannot go back to the header write 0, all ones, or about 2 GiB. */
static bool is_placeholder(uint64_t size) {
    return size == 0 || size == UINT32_MAX || size > INT64_MAX ||
           (size >= 0x7fff0000 && size <= 0x80000000);
}

bool ctg_riff_inspect(ctg_stream *stream, ctg_riff *riff, ctg_error *error) {
    *riff = (ctg_riff){0};
    ctg_bytes head;
    size_t at = 12, frame_bytes = 0;
    if (!ctg_stream_peek(stream, at, &head, error))
        return false;
    if (head.count < at || memcmp(head.data + 8, "WAVE", 4) != 0)
        return true;
    bool big_endian = memcmp(head.data, "RIFX", 4) == 0, is_mpeg = false;
    uint64_t long_size = UINT32_MAX;

    while (ctg_stream_peek(stream, at + CHUNK_HEADER_BYTES, &head, error)) {
        size_t body = at + CHUNK_HEADER_BYTES;
        if (head.count < body)
            return true;
        uint64_t size = number(head.data + at + 4, 4, big_endian);
        if (memcmp(head.data + at, "data", 4) == 0) {
            size = size == UINT32_MAX ? long_size : size;
            riff->frame_bytes = frame_bytes;
            riff->is_mpeg = is_mpeg;
            riff->data_offset = body;
            riff->data_bytes = is_placeholder(size) ? -1 : (int64_t)size;
            return true;
        }
        if (body + size > MAX_HEADER_BYTES)
            return true;
        if (!ctg_stream_peek(stream, body + size, &head, error))
            return false;
        if (size >= 16 && head.count >= body + size) {
            if (memcmp(head.data + at, "fmt ", 4) == 0) {
                frame_bytes = read_format(head.data + body, size, big_endian, &riff->raw);
                is_mpeg = number(head.data + body, 2, big_endian) == TAG_MP3;
            }
            if (memcmp(head.data + at, "ds64", 4) == 0)
                long_size = number(head.data + body + 8, 8, false);
        }
        at = body + size + size % 2;
    }
    return false;
}

static bool is_chunk_name(const uint8_t *bytes) {
    for (size_t i = 0; i < 4; i++)
        if (bytes[i] < ' ' || bytes[i] > '~')
            return false;
    return true;
}

static bool is_wav_start(const uint8_t *bytes) {
    return !memcmp(bytes, "RIFF", 4) || !memcmp(bytes, "RIFX", 4) || !memcmp(bytes, "RF64", 4);
}

bool ctg_riff_skip_trailer(ctg_stream *stream, bool big_endian, ctg_riff_sequel *sequel,
                           ctg_error *error) {
    *sequel = CTG_RIFF_END;
    ctg_bytes next;
    for (bool is_first = true; ctg_stream_peek(stream, CHUNK_HEADER_BYTES + 1, &next, error);
         is_first = false) {
        if (next.count <= CHUNK_HEADER_BYTES)
            return true;
        /* A chunk of odd length should be followed by one byte of padding, but not all are. */
        size_t padding = !is_chunk_name(next.data) || is_wav_start(next.data + 1);
        size_t length = ctg_tag_length(next), taken = 0;
        const uint8_t *chunk = next.data + padding;
        if (length == 0 && !is_chunk_name(chunk)) {
            *sequel = is_first ? CTG_RIFF_STRAY_DATA : CTG_RIFF_END;
            return true;
        }
        if (length == 0 && is_wav_start(chunk)) {
            ctg_stream_consume(stream, padding);
            *sequel = CTG_RIFF_NEXT_FILE;
            return true;
        }
        if (length == 0)
            length = padding + CHUNK_HEADER_BYTES + number(chunk + 4, 4, big_endian);
        if (!ctg_stream_read(stream, NULL, length, &taken, error))
            return false;
    }
    return false;
}
