#include "ctg/beats.h"

#include <math.h>

#include "core/array.h"

bool ctg_beats_append(ctg_beats *beats, ctg_beat beat, ctg_error *error) {
    if (!CTG_RESERVE(beats->items, beats->capacity, beats->count + 1, error))
        return false;
    beats->items[beats->count++] = beat;
    return true;
}

void ctg_beats_crop(ctg_beats *beats, double from_s, double to_s) {
    size_t kept = 0;
    for (size_t i = 0; i < beats->count; i++) {
        ctg_beat beat = beats->items[i];
        if (kept == 0 && i > 0)
            beat.rr_ms = NAN;
        if ((from_s == 0 || beat.time_s >= from_s) && beat.time_s < to_s)
            beats->items[kept++] = beat;
    }
    beats->count = kept;
}

void ctg_beats_clear(ctg_beats *beats) {
    free(beats->items);
    *beats = (ctg_beats){0};
}
