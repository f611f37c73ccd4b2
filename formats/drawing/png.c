#include "formats/drawing/png.h"

#include <math.h>
#include <zlib.h>

#include "core/array.h"

enum { TRUE_COLOUR = 2, FILTER_UP = 2, PER_METRE = 1, CHUNK_BYTES = 1 << 16 };

static void store(uint8_t *bytes, size_t value) {
    for (int i = 0; i < 4; i++)
        bytes[i] = (uint8_t)(value >> (24 - 8 * i));
}

static void put_chunk(FILE *file, const char *type, const uint8_t *data, size_t size) {
    uint8_t length[4], check[4];
    store(length, size);
    store(check, crc32(crc32(0, (const uint8_t *)type, 4), data, (uInt)size));
    fwrite(length, 1, 4, file);
    fwrite(type, 1, 4, file);
    fwrite(data, 1, size, file);
    fwrite(check, 1, 4, file);
}

static void put_header(FILE *file, const ctg_pixels *pixels, double dpi) {
    uint8_t header[13] = {[8] = 8, [9] = TRUE_COLOUR}, scale[9] = {[8] = PER_METRE};
    store(header, pixels->width);
    store(header + 4, pixels->height);
    store(scale, (size_t)lround(dpi / 0.0254));
    memcpy(scale + 4, scale, 4);
    fputs("\x89PNG\r\n\x1a\n", file);
    put_chunk(file, "IHDR", header, sizeof header);
    put_chunk(file, "pHYs", scale, sizeof scale);
}

/* Most of a chart equals the row above it, so the differences are long runs of zeros. */
static void filter_row(const ctg_pixels *pixels, size_t y, uint8_t *row) {
    const unsigned char *here = pixels->bytes + y * pixels->stride;
    *row++ = FILTER_UP;
    for (size_t x = 0; x < pixels->width; x++) {
        uint32_t pixel, above = 0;
        memcpy(&pixel, here + 4 * x, 4);
        if (y > 0)
            memcpy(&above, here - pixels->stride + 4 * x, 4);
        *row++ = (uint8_t)((pixel >> 16) - (above >> 16));
        *row++ = (uint8_t)((pixel >> 8) - (above >> 8));
        *row++ = (uint8_t)(pixel - above);
    }
}

bool ctg_put_png(FILE *file, const ctg_pixels *pixels, double dpi, ctg_error *error) {
    size_t row_size = 1 + 3 * pixels->width;
    uint8_t packed[CHUNK_BYTES], *row = ctg_allocate(row_size, 1, error);
    z_stream stream = {.next_out = packed, .avail_out = CHUNK_BYTES};
    if (!row || deflateInit(&stream, Z_BEST_SPEED) != Z_OK) {
        free(row);
        return CTG_NO_MEMORY(error);
    }
    put_header(file, pixels, dpi);
    for (size_t y = 0; y < pixels->height; y++) {
        bool is_last = y + 1 == pixels->height;
        filter_row(pixels, y, row);
        stream.next_in = row;
        stream.avail_in = (uInt)row_size;
        for (int status = Z_OK; status == Z_OK && (stream.avail_in > 0 || is_last);) {
            status = deflate(&stream, is_last ? Z_FINISH : Z_NO_FLUSH);
            if (stream.avail_out > 0 && status != Z_STREAM_END)
                continue;
            put_chunk(file, "IDAT", packed, CHUNK_BYTES - stream.avail_out);
            stream.next_out = packed;
            stream.avail_out = CHUNK_BYTES;
        }
    }
    put_chunk(file, "IEND", packed, 0);
    deflateEnd(&stream);
    free(row);
    return true;
}
