#include "ctg/beats.h"

#include "core/array.h"

bool ctg_beats_append(ctg_beats *beats, ctg_beat beat, ctg_error *error) {
    if (!CTG_RESERVE(beats->items, beats->capacity, beats->count + 1, error))
        return false;
    beats->items[beats->count++] = beat;
    return true;
}

void ctg_beats_clear(ctg_beats *beats) {
    free(beats->items);
    *beats = (ctg_beats){0};
}
