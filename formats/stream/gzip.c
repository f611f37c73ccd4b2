#include "formats/stream/gzip.h"

#include <zlib.h>

#include "core/array.h"

enum { INPUT_BYTES = 1 << 16, GZIP_WINDOW_BITS = 16 + MAX_WBITS };

/* Recordings shrink some tens of times. Deflate's best, about 1000, means one repeated byte. */
static const uint64_t FREE_BYTES = 256U << 20, MAX_EXPANSION = 400;

struct ctg_gzip {
    z_stream inflater;
    ctg_gzip_supply supply;
    void *state;
    bool between_members;
    uint64_t bytes_in, bytes_out;
    uint8_t input[];
};

ctg_gzip *ctg_gzip_new(const uint8_t *head, size_t head_count, ctg_gzip_supply supply, void *state,
                       ctg_error *error) {
    ctg_gzip *gzip = ctg_allocate(1, sizeof *gzip + ctg_max_size(head_count, INPUT_BYTES), error);
    if (!gzip)
        return NULL;
    memcpy(gzip->input, head, head_count);
    gzip->inflater.next_in = gzip->input;
    gzip->inflater.avail_in = (uInt)head_count;
    gzip->bytes_in = head_count;
    gzip->supply = supply;
    gzip->state = state;
    if (inflateInit2(&gzip->inflater, GZIP_WINDOW_BITS) == Z_OK)
        return gzip;
    ctg_error_set(error, 0, "out of memory");
    free(gzip);
    return NULL;
}

void ctg_gzip_free(ctg_gzip *gzip) {
    if (gzip)
        inflateEnd(&gzip->inflater);
    free(gzip);
}

bool ctg_gzip_read(ctg_gzip *gzip, uint8_t *buffer, size_t room, size_t *count, ctg_error *error) {
    z_stream *inflater = &gzip->inflater;
    inflater->next_out = buffer;
    inflater->avail_out = (uInt)room;
    for (*count = 0; *count == 0; *count = room - inflater->avail_out) {
        if (inflater->avail_in == 0) {
            size_t supplied = 0;
            if (!gzip->supply(gzip->state, gzip->input, INPUT_BYTES, &supplied, error))
                return false;
            if (supplied == 0)
                return gzip->between_members ||
                       CTG_FAIL(error, "the gzip data is cut short after %llu bytes; copy it again",
                                (unsigned long long)gzip->bytes_in);
            inflater->next_in = gzip->input;
            inflater->avail_in = (uInt)supplied;
            gzip->bytes_in += supplied;
        }
        /* Tapes and block devices pad a file with zeros. */
        for (; gzip->between_members && inflater->avail_in > 0 && *inflater->next_in == 0;
             inflater->avail_in--)
            inflater->next_in++;
        if (inflater->avail_in == 0)
            continue;
        int result = inflate(inflater, Z_NO_FLUSH);
        gzip->between_members = result == Z_STREAM_END;
        if (gzip->between_members)
            inflateReset(inflater);
        else if (result != Z_OK)
            return CTG_FAIL(error, "the gzip data is damaged near byte %llu: %s",
                            (unsigned long long)(gzip->bytes_in - inflater->avail_in),
                            inflater->msg ? inflater->msg : zError(result));
    }
    gzip->bytes_out += *count;
    if (gzip->bytes_out > FREE_BYTES && gzip->bytes_out / MAX_EXPANSION > gzip->bytes_in)
        return CTG_FAIL(error,
                        "the gzip data expands over %d times, past the limit; gunzip it first",
                        (int)MAX_EXPANSION);
    return true;
}
