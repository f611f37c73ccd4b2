#include "formats/matlab/listing.h"

#include <math.h>

#include "formats/matlab/choice.h"
#include "formats/matlab/facts.h"
#include "formats/stream/utf8.h"

enum { BLOCK_SAMPLES = 4096 };
/* A table shows this as missing. Unlike NaN, it puts every sample within a range of time from 0. */
static const double UNKNOWN_HZ = INFINITY;

struct mat_listing {
    ctg_channel channels[CTG_MAX_CHANNELS];
    size_t count;
    int64_t given;
    double missing[BLOCK_SAMPLES];
};

static ctg_read give_samples(void *state, ctg_samples *block, ctg_error *error) {
    (void)error;
    mat_listing *listing = state;
    ctg_read result = CTG_READ_END;
    for (size_t c = 0; c < listing->count; c++) {
        int64_t left = listing->channels[c].samples - listing->given;
        block[c] = (ctg_samples){listing->missing,
                                 left > 0 ? ctg_min_size((size_t)left, BLOCK_SAMPLES) : 0};
        result = left > 0 ? CTG_READ_OK : result;
    }
    listing->given += BLOCK_SAMPLES;
    return result;
}

static double rate_of(const mat_variables *variables, const mat_variable *variable,
                      double given_hz) {
    mat_rate rate;
    if (mat_length(variable) <= MAT_LONGEST_SETTING)
        return UNKNOWN_HZ;
    if (given_hz > 0)
        return given_hz;
    return mat_find_rate(variables, variable, &rate, NULL) && rate.source && !rate.is_shared
               ? rate.hz
               : UNKNOWN_HZ;
}

mat_listing *mat_list(const mat_variables *variables, double rate_hz, ctg_record *record,
                      ctg_error *error) {
    mat_listing *listing = ctg_allocate(1, sizeof *listing, error);
    if (!listing)
        return NULL;
    for (size_t i = 0; i < BLOCK_SAMPLES; i++)
        listing->missing[i] = NAN;
    for (size_t v = 0; v < variables->count; v++) {
        const mat_variable *variable = &variables->items[v];
        size_t width = variable->kind == MAT_NUMBERS ? mat_width(variable) : 0;
        if (width > CTG_MAX_CHANNELS - listing->count) {
            ctg_warn(&record->warnings,
                     "the list stops at %s, as it would be over %d channels long", variable->path,
                     CTG_MAX_CHANNELS);
            break;
        }
        if (width == 0)
            continue;
        ctg_channel channel = {.rate_hz = rate_of(variables, variable, rate_hz),
                               .samples = (int64_t)mat_length(variable)};
        ctg_utf8_copy(channel.label, sizeof channel.label, variable->path, MAT_PATH_SIZE);
        while (width-- > 0)
            listing->channels[listing->count++] = channel;
    }
    if (listing->count == 0) {
        free(listing);
        return NULL;
    }
    record->kinds = CTG_RECORDING;
    record->recording =
        (ctg_recording){listing->channels, listing->count, false, give_samples, listing};
    return listing;
}
