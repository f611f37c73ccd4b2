#include "formats/wfdb/packing.h"

#include "core/array.h"

/* The low `bits` of `word`, as two's complement. */
static int32_t signed_bits(uint32_t word, int bits) {
    int64_t sign = INT64_C(1) << (bits - 1);
    return (int32_t)(((word & (2 * sign - 1)) ^ sign) - sign);
}

static uint32_t low_first(const uint8_t *bytes) {
    return bytes[0] | (uint32_t)bytes[1] << 8;
}

static void unpack_8(const uint8_t *bytes, size_t groups, int32_t *samples) {
    for (size_t i = 0; i < groups; i++)
        samples[i] = signed_bits(bytes[i], 8);
}

static void unpack_16(const uint8_t *bytes, size_t groups, int32_t *samples) {
    for (size_t i = 0; i < groups; i++)
        samples[i] = (int16_t)low_first(bytes + 2 * i);
}

static void unpack_24(const uint8_t *bytes, size_t groups, int32_t *samples) {
    for (size_t i = 0; i < groups; i++, bytes += 3)
        samples[i] = signed_bits(low_first(bytes) | (uint32_t)bytes[2] << 16, 24);
}

static void unpack_32(const uint8_t *bytes, size_t groups, int32_t *samples) {
    for (size_t i = 0; i < groups; i++, bytes += 4)
        samples[i] = signed_bits(low_first(bytes) | low_first(bytes + 2) << 16, 32);
}

static void unpack_61(const uint8_t *bytes, size_t groups, int32_t *samples) {
    for (size_t i = 0; i < groups; i++, bytes += 2)
        samples[i] = signed_bits((uint32_t)bytes[0] << 8 | bytes[1], 16);
}

static void unpack_80(const uint8_t *bytes, size_t groups, int32_t *samples) {
    for (size_t i = 0; i < groups; i++)
        samples[i] = bytes[i] + INT8_MIN;
}

static void unpack_160(const uint8_t *bytes, size_t groups, int32_t *samples) {
    for (size_t i = 0; i < groups; i++)
        samples[i] = (int32_t)low_first(bytes + 2 * i) + INT16_MIN;
}

/* The middle byte holds the top four bits of both samples. */
static void unpack_212(const uint8_t *bytes, size_t groups, int32_t *samples) {
    for (size_t i = 0; i < groups; i++, bytes += 3, samples += 2) {
        samples[0] = signed_bits(low_first(bytes), 12);
        samples[1] = signed_bits((bytes[1] & 0xf0U) << 4 | bytes[2], 12);
    }
}

/* Each of two words has an unused bit, a sample, and half of the third sample. */
static void unpack_310(const uint8_t *bytes, size_t groups, int32_t *samples) {
    for (size_t i = 0; i < groups; i++, bytes += 4, samples += 3) {
        uint32_t first = low_first(bytes), second = low_first(bytes + 2);
        samples[0] = signed_bits(first >> 1, 10);
        samples[1] = signed_bits(second >> 1, 10);
        samples[2] = signed_bits(first >> 11 | (second >> 11) << 5, 10);
    }
}

static void unpack_311(const uint8_t *bytes, size_t groups, int32_t *samples) {
    for (size_t i = 0; i < groups; i++, bytes += 4, samples += 3) {
        uint32_t word = low_first(bytes) | low_first(bytes + 2) << 16;
        samples[0] = signed_bits(word, 10);
        samples[1] = signed_bits(word >> 10, 10);
        samples[2] = signed_bits(word >> 20, 10);
    }
}

static const wfdb_packing packings[] = {
    /* The sums of differences have no mark for a missing sample, short of the lowest integer. */
    {WFDB_DIFFERENCES, 32, 1, 1, {0}, unpack_8},
    {16, 16, 2, 1, {0}, unpack_16},
    {24, 24, 3, 1, {0}, unpack_24},
    {32, 32, 4, 1, {0}, unpack_32},
    {61, 16, 2, 1, {0}, unpack_61},
    {80, 8, 1, 1, {0}, unpack_80},
    {160, 16, 2, 1, {0}, unpack_160},
    {212, 12, 3, 2, {0, 0, 1}, unpack_212},
    {310, 10, 4, 3, {0, 0, 1, 1}, unpack_310},
    {311, 10, 4, 3, {0, 0, 1, 2}, unpack_311},
    {508, 8, 0, 0, {0}, NULL},
    {516, 16, 0, 0, {0}, NULL},
    {524, 24, 0, 0, {0}, NULL},
};

const wfdb_packing *wfdb_packing_of(int format) {
    for (size_t i = 0; i < CTG_COUNT(packings); i++)
        if (packings[i].format == format)
            return &packings[i];
    return NULL;
}
