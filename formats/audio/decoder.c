#include "formats/audio/decoder.h"

#include <math.h>

/* A float beyond this is damage, and its square would overflow in single precision. */
static const double MAX_LEVEL = 1e15;

void ctg_decoder_check_floats(ctg_decoder *decoder, int64_t position, double *frames, size_t count,
                              ctg_warnings *warnings) {
    size_t channels = (size_t)decoder->channels;
    for (size_t i = 0; i < count * channels; i++) {
        if (fabs(frames[i]) <= MAX_LEVEL)
            continue;
        frames[i] = NAN;
        if (!decoder->has_bad_sample)
            ctg_warn(warnings,
                     "samples that are not finite numbers, the first at %.3f s, count as missing",
                     ctg_decoder_seconds(decoder, position + (int64_t)(i / channels)));
        decoder->has_bad_sample = true;
    }
}

bool ctg_decoder_joins(const ctg_decoder *decoder, int64_t frames, int rate_hz, int channels,
                       ctg_warnings *warnings) {
    double time_s = ctg_decoder_seconds(decoder, frames);
    if (rate_hz == decoder->rate_hz && channels == decoder->channels) {
        ctg_warn(warnings,
                 "another file is joined on at %.3f s, and is read as if it had no pause "
                 "before it",
                 time_s);
        return true;
    }
    ctg_warn(warnings,
             "another file is joined on at %.3f s, and was not read, as it has %d channel%s at "
             "%d Hz, not %d at %d Hz; give the files one by one",
             time_s, channels, channels == 1 ? "" : "s", rate_hz, decoder->channels,
             decoder->rate_hz);
    return false;
}

void ctg_decoder_warn_of_stop(const ctg_decoder *decoder, int64_t frames, int64_t byte,
                              ctg_warnings *warnings) {
    ctg_warn(warnings,
             "is cut short or damaged at byte %lld; the %.3f s before it were read, and no more, "
             "as later times could be wrong",
             (long long)byte, ctg_decoder_seconds(decoder, frames));
}
