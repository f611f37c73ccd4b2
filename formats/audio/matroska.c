#include "formats/audio/matroska.h"

#include "core/array.h"
#include "formats/audio/bytes.h"

enum {
    ID_SEGMENT = 0x18538067,
    ID_TRACKS = 0x1654ae6b,
    ID_TRACK = 0xae,
    ID_AUDIO = 0xe1,
    ID_RATE = 0xb5,
    ID_CHANNELS = 0x9f,
    ID_CLUSTER = 0x1f43b675,
    ID_TIMESTAMP = 0xe7,
    ID_BLOCK_GROUP = 0xa0,
    ID_BLOCK = 0xa1,
    ID_SIMPLE_BLOCK = 0xa3,
};
enum { BLOCK_HEADER_BYTES = 4, BUFFER_BYTES = 4096 };

static bool read_number(FILE *file, uint64_t size, uint64_t *value) {
    uint8_t bytes[sizeof *value];
    if (size > sizeof bytes || fread(bytes, 1, size, file) != size)
        return false;
    *value = ctg_big_endian(bytes, size);
    return true;
}

/* The first set bit marks the length of such a number. It is part of an ID, but not of a size. */
static bool read_variable(FILE *file, int first, bool keeps_mark, uint64_t *value) {
    if (first <= 0)
        return false;
    unsigned more = 0;
    while (!(first & 0x80 >> more))
        more++;
    if (!read_number(file, more, value))
        return false;
    *value |= (uint64_t)(keeps_mark ? first : first & 0x7f >> more) << 8 * more;
    return true;
}

static bool skip(FILE *file, uint64_t size) {
    while (size > 0 && getc(file) != EOF)
        size--;
    return size == 0;
}

static bool read_setting(ctg_matroska *reader, uint64_t id, uint64_t size) {
    uint64_t bits = 0;
    if (!read_number(reader->file, size, &bits))
        return false;
    double value = (double)bits;
    if (id == ID_TIMESTAMP) {
        reader->cluster_ms = value;
        return true;
    }
    if (id == ID_RATE)
        memcpy(&value, &bits, sizeof value);
    int *setting = id == ID_RATE ? &reader->rate_hz : &reader->channels;
    if (*setting != 0 || !(value >= 1 && value <= INT32_MAX))
        return false;
    *setting = (int)value;
    return true;
}

static bool begin_block(ctg_matroska *reader, uint64_t size) {
    uint64_t header = 0, frame_bytes = (uint64_t)reader->channels * sizeof(float);
    if (!reader->rate_hz || !frame_bytes || size < BLOCK_HEADER_BYTES ||
        !read_number(reader->file, BLOCK_HEADER_BYTES, &header))
        return false;
    reader->block_s = (reader->cluster_ms + (int16_t)(header >> 8 & 0xffff)) / 1000;
    reader->frames_left = (size - BLOCK_HEADER_BYTES) / frame_bytes;
    return (size - BLOCK_HEADER_BYTES) % frame_bytes == 0;
}

ctg_read ctg_matroska_next_block(ctg_matroska *reader) {
    FILE *file = reader->file;
    for (int first; (first = getc(file)) != EOF;) {
        uint64_t id = 0, size = 0;
        if (!read_variable(file, first, true, &id) ||
            !read_variable(file, getc(file), false, &size))
            return CTG_READ_FAILED;
        if (id == ID_SIMPLE_BLOCK || id == ID_BLOCK)
            return begin_block(reader, size) ? CTG_READ_OK : CTG_READ_FAILED;
        bool is_parent = id == ID_SEGMENT || id == ID_TRACKS || id == ID_TRACK || id == ID_AUDIO ||
                         id == ID_CLUSTER || id == ID_BLOCK_GROUP;
        bool is_setting = id == ID_RATE || id == ID_CHANNELS || id == ID_TIMESTAMP;
        if (!is_parent && !(is_setting ? read_setting(reader, id, size) : skip(file, size)))
            return CTG_READ_FAILED;
    }
    return ferror(file) ? CTG_READ_FAILED : CTG_READ_END;
}

bool ctg_matroska_read(ctg_matroska *reader, double *frames, size_t count) {
    uint8_t bytes[BUFFER_BYTES];
    reader->frames_left -= count;
    for (size_t left = count * (size_t)reader->channels, taken; left > 0; left -= taken) {
        taken = ctg_min_size(left, sizeof bytes / sizeof(float));
        if (fread(bytes, sizeof(float), taken, reader->file) != taken)
            return false;
        for (size_t i = 0; i < taken; i++) {
            uint32_t bits = (uint32_t)ctg_little_endian(bytes + i * sizeof bits, sizeof bits);
            float value;
            memcpy(&value, &bits, sizeof value);
            *frames++ = value;
        }
    }
    return true;
}
