#include "formats/text/placer.h"

#include <math.h>

#include "core/array.h"

/* A row lands within MARGIN places of where its time since the first row would put it. */
enum { BLOCK_VALUES = 1 << 15, MIN_BLOCK = 16, MARGIN = 4 };
/* Of uneven rows, two that are closer than this have no gap between them. */
static const double UNEVEN_GAP_STEPS = 1.9;

typedef struct {
    int64_t index; /* Of the last row placed; -1 before the first. */
    double time_s;
} cursor;

typedef struct {
    ctg_grid grid;
    cursor own;
    size_t leader;      /* The first channel of this rate, with which it keeps step. */
    double *values;     /* NaN where nothing has been placed. */
    double last;        /* The value of the last row placed. */
    size_t room, given; /* `given` were in the last block, and are dropped before the next. */
    int64_t first, ready;
} lane;

struct ctg_placer {
    lane *lanes;
    size_t count, crowded;
    const ctg_grid *shared; /* The grid of the channels that are not sparse. */
    cursor rows;
    double start_s, span_s;
    double reached_s; /* No row to come is earlier. */
    double limit_s;   /* The lanes have room for rows before this. */
    bool has_rows, has_given;
};

typedef struct {
    int64_t index;
    bool is_taken, follows_hole, hole_is_nearer_last;
} place;

ctg_placer *ctg_placer_new(const ctg_grid *grids, size_t count, double start_s, ctg_error *error) {
    ctg_placer *placer = ctg_allocate(1, sizeof *placer, error);
    if (!placer || !(placer->lanes = ctg_allocate(count, sizeof *placer->lanes, error))) {
        free(placer);
        return NULL;
    }
    double fastest_hz = 0;
    for (size_t c = 0; c < count; c++)
        fastest_hz = fmax(fastest_hz, grids[c].spacing.rate_hz);
    placer->count = count;
    placer->rows.index = -1;
    placer->start_s = placer->reached_s = start_s;
    placer->span_s = fmax(BLOCK_VALUES / (double)count, MIN_BLOCK) / fastest_hz;
    placer->limit_s = start_s + placer->span_s;
    for (size_t c = 0; c < count; c++) {
        lane *to = &placer->lanes[c];
        *to = (lane){.grid = grids[c], .own.index = -1, .last = NAN};
        while (grids[to->leader].spacing.rate_hz != grids[c].spacing.rate_hz)
            to->leader++;
        to->room = (size_t)(placer->span_s * grids[c].spacing.rate_hz) + 4 * (size_t)MARGIN;
        if (!(to->values = ctg_allocate(to->room, sizeof *to->values, error))) {
            ctg_placer_free(placer);
            return NULL;
        }
        for (size_t i = 0; i < to->room; i++)
            to->values[i] = NAN;
        if (!grids[c].is_sparse)
            placer->shared = &to->grid;
    }
    return placer;
}

void ctg_placer_free(ctg_placer *placer) {
    if (!placer)
        return;
    for (size_t c = 0; c < placer->count; c++)
        free(placer->lanes[c].values);
    free(placer->lanes);
    free(placer);
}

static void drop_given(ctg_placer *placer) {
    for (size_t c = 0; c < placer->count; c++) {
        lane *from = &placer->lanes[c];
        size_t kept = ctg_min_size(from->room - from->given, 4 * (size_t)MARGIN);
        memmove(from->values, from->values + from->given, kept * sizeof *from->values);
        for (size_t i = kept; i < kept + from->given; i++)
            from->values[i] = NAN;
        from->first += (int64_t)from->given;
        from->given = 0;
    }
    placer->has_given = false;
}

static inline place advance(cursor *at, const ctg_grid *grid, double time_s) {
    const ctg_spacing *spacing = &grid->spacing;
    double position = (time_s - grid->start_s) * spacing->rate_hz, step_s = time_s - at->time_s;
    place found = {.index = at->index + 1};
    /* Rounding in the times must not move a row off the place after the last. */
    if (at->index < 0 || !spacing->is_even || step_s > spacing->longest_step_s || step_s == 0 ||
        fabs(position - (double)found.index) >= 1) {
        found.index = llround(fmax(position, fmax((double)at->index, 0)));
        found.is_taken = found.index == at->index;
        found.follows_hole = !spacing->is_even && at->index >= 0 && found.index == at->index + 2 &&
                             step_s * spacing->rate_hz < UNEVEN_GAP_STEPS;
        found.hole_is_nearer_last =
            position - (double)(found.index - 1) > step_s * spacing->rate_hz / 2;
    }
    *at = (cursor){found.index, time_s};
    return found;
}

static inline void put(lane *to, place at, double value) {
    double *slot = &to->values[at.index - to->first];
    if (!at.is_taken || isnan(*slot) || (to->grid.is_flag && value > *slot))
        *slot = value;
    if (at.follows_hole && !isnan(to->last) && !isnan(value))
        slot[-1] = at.hole_is_nearer_last ? to->last : value;
    to->last = value;
}

bool ctg_placer_add(ctg_placer *placer, double time_s, const double *values) {
    if (placer->has_given)
        drop_given(placer);
    if (time_s >= placer->limit_s) {
        placer->reached_s = placer->limit_s;
        return false;
    }
    placer->reached_s = time_s;
    placer->has_rows = true;
    place shared = placer->shared ? advance(&placer->rows, placer->shared, time_s) : (place){0};
    bool is_crowded = shared.is_taken;
    for (size_t c = 0; c < placer->count; c++) {
        lane *to = &placer->lanes[c];
        if (!to->grid.is_sparse) {
            put(to, shared, values[c]);
        } else if (!isnan(values[c])) {
            place own = advance(&to->own, &to->grid, time_s);
            is_crowded = is_crowded || own.is_taken;
            put(to, own, values[c]);
        }
    }
    placer->crowded += is_crowded;
    return true;
}

/* How many of a channel's samples, from its first, are settled. */
static int64_t count_ready(const ctg_placer *placer, const lane *of, bool is_last) {
    int64_t last = of->grid.is_sparse ? of->own.index : placer->rows.index;
    double rate_hz = of->grid.spacing.rate_hz;
    if (is_last && !of->grid.is_sparse)
        return last + 1;
    double by_time = is_last ? floor((placer->reached_s - of->grid.start_s) * rate_hz + 1e-3) + 1
                             : floor((placer->reached_s - placer->start_s) * rate_hz) - MARGIN;
    return (int64_t)fmax(fmax(by_time, (double)(last + is_last)), (double)of->first);
}

bool ctg_placer_take(ctg_placer *placer, bool is_last, ctg_samples *block) {
    drop_given(placer);
    for (size_t c = 0; c < placer->count; c++) {
        lane *leader = &placer->lanes[placer->lanes[c].leader];
        int64_t ready = placer->has_rows ? count_ready(placer, &placer->lanes[c], is_last) : 0;
        if (leader == &placer->lanes[c] ||
            (is_last ? ready > leader->ready : ready < leader->ready))
            leader->ready = ready;
    }
    for (size_t c = 0; c < placer->count; c++) {
        lane *from = &placer->lanes[c];
        int64_t count = placer->lanes[from->leader].ready - from->first;
        from->given = count > 0 ? (size_t)count : 0;
        block[c] = (ctg_samples){from->values, from->given};
        placer->has_given = placer->has_given || count > 0;
    }
    placer->limit_s = placer->reached_s + placer->span_s;
    return placer->has_given;
}

size_t ctg_placer_crowded(const ctg_placer *placer) {
    return placer->crowded;
}
