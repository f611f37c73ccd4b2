#include "analysis/movement/level_buffer.h"

#include <math.h>

#include "core/array.h"

enum { BATCH_ROWS = 128 }; /* Rows come and go this many at a time, at least. */

bool ctg_levels_extend(ctg_level_buffer *buffer, int64_t step, ctg_error *error) {
    if (step < buffer->first + (int64_t)buffer->count)
        return true;
    size_t count = (size_t)(step - buffer->first) + BATCH_ROWS, width = ctg_levels_width(buffer);
    if (!CTG_RESERVE(buffer->cells, buffer->capacity, count * width, error))
        return false;
    for (size_t i = buffer->count * width; i < count * width; i++)
        buffer->cells[i] = NAN;
    buffer->count = count;
    return true;
}

bool ctg_levels_set_note(ctg_level_buffer *buffer, int64_t step, ctg_level_note note, float value,
                         ctg_error *error) {
    if (step < buffer->first)
        return true;
    if (!ctg_levels_extend(buffer, step, error))
        return false;
    ctg_levels_notes(buffer, step)[note] = value;
    return true;
}

void ctg_levels_discard(ctg_level_buffer *buffer, int64_t step) {
    if (step < buffer->first + BATCH_ROWS)
        return;
    buffer->count -= (size_t)(step - buffer->first);
    memmove(buffer->cells, ctg_levels_row(buffer, step),
            buffer->count * ctg_levels_width(buffer) * sizeof *buffer->cells);
    buffer->first = step;
}
