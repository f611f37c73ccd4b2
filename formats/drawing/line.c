#include "formats/drawing/line.h"

#include <math.h>

typedef struct {
    const ctg_curve *line;
    ctg_sample_visitor visit;
    void *context;
    size_t last;
    bool has_last, is_last_alone;
} thinning;

static size_t first_from(const ctg_curve *line, double time_s) {
    size_t low = 0, high = line->count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (ctg_line_time(line, middle) < time_s)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static void finish_dot(const thinning *state) {
    if (state->is_last_alone)
        state->visit(state->context, state->last, true);
}

static void keep(thinning *state, size_t index) {
    if (state->has_last && index == state->last)
        return;
    bool is_joined = state->has_last && !state->line->is_dots;
    for (size_t i = state->last; is_joined && i < index; i++)
        is_joined = !isnan(state->line->values[i]);
    if (!is_joined)
        finish_dot(state);
    state->visit(state->context, index, is_joined);
    state->last = index;
    state->has_last = true;
    state->is_last_alone = !is_joined;
}

void ctg_thin_line(const ctg_curve *line, double from_s, double to_s, double bin_s,
                   ctg_sample_visitor visit, void *context) {
    thinning state = {.line = line, .visit = visit, .context = context};
    const double *values = line->values;
    size_t next = first_from(line, from_s), end = first_from(line, to_s);
    next -= next > 0;
    end += end < line->count;
    while (next < end) {
        /* The margin keeps a sample on a bin's edge from going either way by rounding. */
        double bin_end_s = ctg_line_time(line, next) + bin_s * (1 - 1e-6);
        size_t lowest = next, highest = next;
        for (next++; next < end && ctg_line_time(line, next) < bin_end_s; next++) {
            if (values[next] < values[lowest] || isnan(values[lowest]))
                lowest = next;
            if (values[next] > values[highest] || isnan(values[highest]))
                highest = next;
        }
        if (isnan(values[lowest]))
            continue;
        keep(&state, lowest < highest ? lowest : highest);
        keep(&state, lowest < highest ? highest : lowest);
    }
    finish_dot(&state);
}

void ctg_widen_range(const double *values, size_t count, double *low, double *high) {
    for (size_t i = 0; values && i < count; i++) {
        if (values[i] < *low || isnan(*low))
            *low = values[i];
        if (values[i] > *high || isnan(*high))
            *high = values[i];
    }
}
