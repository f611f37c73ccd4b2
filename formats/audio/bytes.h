/* Numbers and signatures in the bytes of a sound file. */
#ifndef CTG_FORMATS_AUDIO_BYTES_H
#define CTG_FORMATS_AUDIO_BYTES_H

#include <string.h>

#include "formats/stream/stream.h"

static inline uint64_t ctg_big_endian(const uint8_t *bytes, size_t size) {
    uint64_t value = 0;
    for (size_t i = 0; i < size; i++)
        value = value << 8 | bytes[i];
    return value;
}

static inline uint64_t ctg_little_endian(const uint8_t *bytes, size_t size) {
    uint64_t value = 0;
    while (size > 0)
        value = value << 8 | bytes[--size];
    return value;
}

/** What follows the first `offset` bytes; it is empty if there are no more. */
static inline ctg_bytes ctg_bytes_from(ctg_bytes bytes, size_t offset) {
    return offset < bytes.count ? (ctg_bytes){bytes.data + offset, bytes.count - offset}
                                : (ctg_bytes){bytes.data, 0};
}

static inline bool ctg_has_signature(ctg_bytes bytes, size_t offset, const char *signature) {
    size_t length = strlen(signature);
    return offset + length <= bytes.count && memcmp(bytes.data + offset, signature, length) == 0;
}

#endif
