#include "formats/audio/extent.h"

#include "core/array.h"
#include "formats/audio/bytes.h"
#include "formats/audio/tags.h"

/* An Ogg page, as in RFC 3533. */
enum {
    FLAGS_AT = 5,
    GRANULE_AT = 6,
    SERIAL_AT = 14,
    SEQUENCE_AT = 18,
    CRC_AT = 22,
    SEGMENTS_AT = 26
};
enum { PAGE_HEADER_BYTES = 27, MAX_PAGE_BYTES = PAGE_HEADER_BYTES + 255 * 256 };
enum { FIRST_PAGE = 2, LAST_PAGE = 4, SIGNATURE_BYTES = 12 };

static void make_crc_table(uint32_t table[256]) {
    for (uint32_t byte = 0; byte < 256; byte++) {
        uint32_t crc = byte << 24;
        for (int bit = 0; bit < 8; bit++)
            crc = crc << 1 ^ (crc >> 31 ? 0x04c11db7 : 0);
        table[byte] = crc;
    }
}

/* Returns 0 unless a whole page with the right checksum starts here. */
static size_t page_length(ctg_bytes bytes, const uint32_t crc_table[256]) {
    if (bytes.count < PAGE_HEADER_BYTES || !ctg_has_signature(bytes, 0, "OggS"))
        return 0;
    size_t segments = bytes.data[SEGMENTS_AT], length = PAGE_HEADER_BYTES + segments;
    for (size_t i = 0; i < segments && length <= bytes.count; i++)
        length += bytes.data[PAGE_HEADER_BYTES + i];
    if (length > bytes.count)
        return 0;
    uint32_t crc = 0;
    for (size_t i = 0; i < length; i++)
        crc = crc << 8 ^ crc_table[crc >> 24 ^ (i >= CRC_AT && i < CRC_AT + 4 ? 0 : bytes.data[i])];
    return crc == ctg_little_endian(bytes.data + CRC_AT, 4) ? length : 0;
}

/* Each is given the first bytes of the file, and tells whether another like it starts here. */
typedef bool (*start_test)(const uint8_t *first, const uint8_t *here);

static bool is_ogg_start(const uint8_t *first, const uint8_t *here) {
    return memcmp(first, here, FLAGS_AT) == 0 && here[FLAGS_AT] == FIRST_PAGE;
}

/* The mark, and a first block of stream information, which may also be the last. */
static bool is_flac_start(const uint8_t *first, const uint8_t *here) {
    return memcmp(first, here, 4) == 0 && (here[4] & 0x7f) == 0 &&
           memcmp(first + 5, here + 5, 3) == 0;
}

/* A name, a length and a type, as in WAV and AIFF. */
static bool is_form_start(const uint8_t *first, const uint8_t *here) {
    return memcmp(first, here, 4) == 0 && memcmp(first + 8, here + 8, 4) == 0;
}

static bool has_same_start(const uint8_t *first, const uint8_t *here) {
    return memcmp(first, here, 8) == 0;
}

static bool find_next_file(ctg_stream *stream, const uint8_t *first, start_test starts,
                           ctg_extent *extent, ctg_error *error) {
    for (ctg_bytes bytes; ctg_stream_peek(stream, SIGNATURE_BYTES, &bytes, error);) {
        if (bytes.count < SIGNATURE_BYTES)
            return true;
        const uint8_t *end = bytes.data + bytes.count - SIGNATURE_BYTES + 1;
        for (const uint8_t *at = bytes.data; (at = memchr(at, first[0], (size_t)(end - at)));
             at++) {
            if (starts(first, at)) {
                *extent = (ctg_extent){ctg_stream_position(stream) + (at - bytes.data),
                                       CTG_EXTENT_JOINED};
                return true;
            }
        }
        ctg_stream_consume(stream, (size_t)(end - bytes.data));
    }
    return false;
}

/* Follows the first logical stream, which is the one that libsndfile decodes, to its last page. */
static bool walk_pages(ctg_stream *stream, const uint8_t *first, ctg_extent *extent,
                       ctg_error *error) {
    uint32_t crc_table[256];
    make_crc_table(crc_table);
    uint64_t serial = 0, sequence = 0;
    bool has_sound = false;
    int64_t start = ctg_stream_position(stream);
    for (ctg_bytes page; ctg_stream_peek(stream, MAX_PAGE_BYTES, &page, error);) {
        int64_t position = ctg_stream_position(stream);
        size_t length = page_length(page, crc_table);
        if (page.count == 0)
            return true;
        if (length > 0 && position == start) {
            serial = ctg_little_endian(page.data + SERIAL_AT, 4);
        } else if (length > 0 && page.data[FLAGS_AT] & FIRST_PAGE && sequence > 1) {
            *extent = (ctg_extent){position, CTG_EXTENT_JOINED};
            return true;
        }
        bool is_ours = length > 0 && ctg_little_endian(page.data + SERIAL_AT, 4) == serial;
        /* A copy of a broadcast has the header pages, and then starts anywhere. */
        if (is_ours && !has_sound) {
            uint64_t granule = ctg_little_endian(page.data + GRANULE_AT, 8);
            has_sound = granule != 0 && granule != UINT64_MAX;
            sequence = ctg_little_endian(page.data + SEQUENCE_AT, 4);
        }
        if (length == 0 ||
            (is_ours && ctg_little_endian(page.data + SEQUENCE_AT, 4) != sequence++)) {
            *extent = (ctg_extent){position, CTG_EXTENT_DAMAGED};
            return has_sound ||
                   CTG_FAIL(error, "is cut short or damaged at byte %lld, before any sound",
                            (long long)position);
        }
        ctg_stream_consume(stream, length);
        if (is_ours && page.data[FLAGS_AT] & LAST_PAGE)
            return find_next_file(stream, first, is_ogg_start, extent, error);
    }
    return false;
}

static bool measure(ctg_stream *stream, ctg_extent *extent, ctg_error *error) {
    ctg_bytes head, whole;
    if (!ctg_peek_past_tags(stream, SIGNATURE_BYTES, &head, error) ||
        !ctg_stream_peek(stream, 0, &whole, error))
        return false;
    if (head.count < SIGNATURE_BYTES)
        return true;
    uint8_t first[SIGNATURE_BYTES];
    memcpy(first, head.data, sizeof first);
    ctg_stream_consume(stream, whole.count - head.count);
    if (ctg_has_signature(head, 0, "OggS"))
        return walk_pages(stream, first, extent, error);
    start_test starts = NULL;
    if (ctg_has_signature(head, 0, "fLaC"))
        starts = is_flac_start;
    else if (ctg_has_signature(head, 8, "WAVE") || ctg_has_signature(head, 0, "FORM"))
        starts = is_form_start;
    else if (ctg_has_signature(head, 0, "caff") || ctg_has_signature(head, 0, ".snd") ||
             ctg_has_signature(head, 0, "riff"))
        starts = has_same_start;
    ctg_stream_consume(stream, SIGNATURE_BYTES);
    return !starts || find_next_file(stream, first, starts, extent, error);
}

bool ctg_find_extent(ctg_stream *stream, ctg_extent *extent, ctg_error *error) {
    int64_t start = ctg_stream_position(stream);
    *extent = (ctg_extent){ctg_stream_size(stream), CTG_EXTENT_LAST};
    return measure(stream, extent, error) && ctg_stream_seek(stream, start, error);
}
