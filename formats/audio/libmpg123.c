#include "formats/audio/libmpg123.h"

/* With these the header declares each function under the name that the library exports. */
#define MPG123_NO_LARGENAME
#define MPG123_ENUM_API
#include <mpg123.h>

#include "core/array.h"
#include "core/loading.h"

static struct {
    __typeof__(mpg123_new) *new;
    __typeof__(mpg123_delete) *delete;
    __typeof__(mpg123_param) *param;
    __typeof__(mpg123_format_none) *format_none;
    __typeof__(mpg123_format) *format;
    __typeof__(mpg123_open_feed) *open_feed;
    __typeof__(mpg123_decode) *decode;
} mpg123;

static bool load(ctg_error *error) {
    static const ctg_symbol symbols[] = {
        CTG_SYMBOL(mpg123, mpg123_, new),    CTG_SYMBOL(mpg123, mpg123_, delete),
        CTG_SYMBOL(mpg123, mpg123_, param),  CTG_SYMBOL(mpg123, mpg123_, format_none),
        CTG_SYMBOL(mpg123, mpg123_, format), CTG_SYMBOL(mpg123, mpg123_, open_feed),
        CTG_SYMBOL(mpg123, mpg123_, decode),
    };
    static ctg_library library = CTG_LIBRARY(CTG_MPG123_SONAME, symbols);
    return ctg_load(&library, error);
}

ctg_mpg123 *ctg_mpg123_new(int rate_hz, int channels, ctg_error *error) {
    if (!load(error))
        return NULL;
    const long flags = MPG123_QUIET | MPG123_GAPLESS | MPG123_NO_READAHEAD;
    mpg123_handle *decoder = mpg123.new(NULL, NULL);
    if (decoder && mpg123.param(decoder, MPG123_FLAGS, flags, 0) == MPG123_OK &&
        mpg123.format_none(decoder) == MPG123_OK &&
        mpg123.format(decoder, rate_hz, channels == 1 ? MPG123_MONO : MPG123_STEREO,
                      MPG123_ENC_FLOAT_32) == MPG123_OK &&
        mpg123.open_feed(decoder) == MPG123_OK)
        return decoder;
    ctg_mpg123_free(decoder);
    ctg_error_set(error, 0, "libmpg123 cannot start a decoder; memory may have run out");
    return NULL;
}

void ctg_mpg123_free(ctg_mpg123 *decoder) {
    if (decoder)
        mpg123.delete(decoder);
}

bool ctg_mpg123_decode(ctg_mpg123 *decoder, ctg_bytes frame, float *values, size_t room,
                       size_t *count) {
    size_t bytes = 0, room_bytes = room * sizeof *values;
    int result = mpg123.decode(decoder, frame.data, frame.count, values, room_bytes, &bytes);
    if (result == MPG123_NEW_FORMAT)
        result = mpg123.decode(decoder, NULL, 0, values, room_bytes, &bytes);
    *count = bytes / sizeof *values;
    return result == MPG123_OK || result == MPG123_NEED_MORE;
}
