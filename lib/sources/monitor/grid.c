/* Resamples to 4 Hz without interpolation: by sample and hold, by block mean, or by logical or. */
#include "sources/monitor/grid.h"

#include <math.h>

#include "core/array.h"
#include "core/limits.h"
#include "ctg/trace.h"

/* A rate that was worked out from rounded times leaves samples a little off the grid. */
static const double SLACK_ROWS = 1e-3;

ctg_trace_grid ctg_trace_grid_of(const ctg_channel *channel, ctg_grid_rule rule, double origin_s) {
    bool is_fast = channel->rate_hz >= 2 * CTG_TRACE_HZ;
    return (ctg_trace_grid){.rule = rule == CTG_GRID_MEAN && !is_fast ? CTG_GRID_PICK : rule,
                            .rate_hz = channel->rate_hz,
                            .first_position = (channel->start_s - origin_s) * CTG_TRACE_HZ};
}

static double position_of(const ctg_trace_grid *grid, int64_t sample) {
    return grid->first_position + (double)sample * CTG_TRACE_HZ / grid->rate_hz;
}

static double slack_of(const ctg_trace_grid *grid) {
    return SLACK_ROWS * fmin(1, CTG_TRACE_HZ / grid->rate_hz);
}

/* Makes cells up to row `end`. There must be room. */
static void extend(ctg_trace_grid *grid, int64_t end, double value) {
    for (; grid->end_row < end; grid->end_row++)
        grid->cells[grid->end_row - grid->first_row] = value;
}

static void add_to_mean(ctg_trace_grid *grid, double value) {
    int64_t row = (int64_t)floor(position_of(grid, grid->samples) + 0.5);
    if (row < grid->first_row)
        return;
    if (row >= grid->end_row)
        grid->summed = 0;
    extend(grid, row + 1, NAN);
    double *mean = &grid->cells[row - grid->first_row];
    if (!isnan(value))
        *mean = ++grid->summed == 1 ? value : *mean + (value - *mean) / grid->summed;
}

static void add_to_rows(ctg_trace_grid *grid, double value) {
    double slack = slack_of(grid);
    int64_t first = (int64_t)ceil(position_of(grid, grid->samples) - slack);
    int64_t end = (int64_t)ceil(position_of(grid, grid->samples + 1) - slack);
    if (grid->rule == CTG_GRID_FLAG && !isnan(value))
        value = fabs(value) >= 0.5; /* Scaled to integers and back, 0 may not be exactly 0. */
    extend(grid, first, NAN);
    extend(grid, end, value);
    if (grid->rule == CTG_GRID_FLAG && value == 1 && first == end && first > grid->first_row)
        grid->cells[first - 1 - grid->first_row] = 1;
}

static void drop_taken(ctg_trace_grid *grid) {
    if (grid->next_row < grid->end_row)
        memmove(grid->cells, grid->cells + (grid->next_row - grid->first_row),
                (size_t)(grid->end_row - grid->next_row) * sizeof *grid->cells);
    else
        grid->end_row = grid->next_row;
    grid->first_row = grid->next_row;
}

bool ctg_trace_grid_push(ctg_trace_grid *grid, const ctg_samples *block, ctg_error *error) {
    if (block->count == 0)
        return true;
    double end = position_of(grid, grid->samples + (int64_t)block->count);
    if (!(fabs(end) <= CTG_MAX_DURATION_S * CTG_TRACE_HZ))
        return CTG_FAIL(error, "a channel runs past the limit of %g days; check its sampling rate",
                        CTG_MAX_DURATION_S / 86400);
    drop_taken(grid);
    size_t needed = (size_t)fmax(end - (double)grid->first_row, 0) + 2;
    if (!CTG_RESERVE(grid->cells, grid->capacity, needed, error))
        return false;
    for (size_t i = 0; i < block->count; i++, grid->samples++) {
        if (grid->rule == CTG_GRID_MEAN)
            add_to_mean(grid, block->values[i]);
        else
            add_to_rows(grid, block->values[i]);
    }
    return true;
}

int64_t ctg_trace_grid_final_rows(const ctg_trace_grid *grid) {
    double next = position_of(grid, grid->samples);
    double rows = grid->rule == CTG_GRID_MEAN   ? floor(next + 0.5)
                  : grid->rule == CTG_GRID_FLAG ? floor(next + slack_of(grid))
                                                : ceil(next - slack_of(grid));
    return (int64_t)fmin(fmax(rows, 0), 0x1p62);
}

double ctg_trace_grid_take(ctg_trace_grid *grid) {
    int64_t row = grid->next_row++;
    return row < grid->end_row ? grid->cells[row - grid->first_row] : NAN;
}
