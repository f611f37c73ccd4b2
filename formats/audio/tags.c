#include "formats/audio/tags.h"

#include "core/array.h"
#include "formats/audio/bytes.h"

enum { ID3V1_BYTES = 128, ID3V2_HEADER_BYTES = 10, APE_HEADER_BYTES = 32 };
enum { ID3V2_HAS_FOOTER = 0x10, APE_IS_HEADER = 0x20, MAX_PEEK_BYTES = 64 << 20 };

static size_t id3v2_length(const uint8_t *header) {
    if (header[3] < 2 || header[3] > 4)
        return 0;
    size_t length = 0;
    for (size_t i = 6; i < ID3V2_HEADER_BYTES; i++) {
        if (header[i] > 0x7f)
            return 0;
        length = length << 7 | header[i];
    }
    return length + (header[5] & ID3V2_HAS_FOOTER ? 2 * ID3V2_HEADER_BYTES : ID3V2_HEADER_BYTES);
}

size_t ctg_tag_length(ctg_bytes bytes) {
    if (bytes.count >= ID3V2_HEADER_BYTES && ctg_has_signature(bytes, 0, "ID3"))
        return id3v2_length(bytes.data);
    if (bytes.count >= APE_HEADER_BYTES && ctg_has_signature(bytes, 0, "APETAGEX"))
        return APE_HEADER_BYTES +
               (bytes.data[23] & APE_IS_HEADER ? ctg_little_endian(bytes.data + 12, 4) : 0);
    return ctg_has_signature(bytes, 0, "TAG") ? ID3V1_BYTES : 0;
}

bool ctg_peek_past_tags(ctg_stream *stream, size_t wanted, ctg_bytes *bytes, ctg_error *error) {
    wanted = ctg_max_size(wanted, CTG_TAG_HEADER_BYTES);
    for (size_t at = 0; ctg_stream_peek(stream, at + wanted, bytes, error);) {
        *bytes = ctg_bytes_from(*bytes, at);
        size_t length = ctg_tag_length(*bytes);
        if (length == 0 || at + length > MAX_PEEK_BYTES)
            return true;
        at += length;
    }
    return false;
}
