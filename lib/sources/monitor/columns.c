#include "sources/monitor/columns.h"

#include <math.h>

#include "core/array.h"

/* Monitors write 0 for loss, and scaling to integers and back may leave it a little off. */
static const double LOSS_BELOW_BPM = 0.5;
static const double SLOW_HZ = 1;

static ctg_grid_rule rule_of(ctg_role role) {
    if (role == CTG_ROLE_MARKER || role == CTG_ROLE_MOVEMENT)
        return CTG_GRID_FLAG;
    return role == CTG_ROLE_TOCO ? CTG_GRID_MEAN : CTG_GRID_PICK;
}

void ctg_columns_add(ctg_columns *columns, const ctg_channel *channels, size_t index,
                     ctg_role role) {
    const ctg_channel *channel = &channels[index];
    if (role == CTG_ROLE_NONE || columns->by_role[role].channel) {
        ctg_warn(columns->warnings,
                 "the trace has no column left for channel %s; `channels` chooses which to use",
                 channel->label);
        return;
    }
    if (role == CTG_ROLE_FHR && channel->rate_hz < SLOW_HZ)
        ctg_warn(columns->warnings, "channel %s has a value only every %.3g s, which rows repeat",
                 channel->label, 1 / channel->rate_hz);
    columns->by_role[role] = (ctg_trace_channel){
        channel, index, ctg_trace_grid_of(channel, rule_of(role), columns->origin_s)};
}

bool ctg_columns_push(ctg_columns *columns, const ctg_samples *block, ctg_error *error) {
    for (size_t r = 0; r < CTG_COUNT(columns->by_role); r++) {
        ctg_trace_channel *column = &columns->by_role[r];
        if (column->channel && !ctg_trace_grid_push(&column->grid, &block[column->index], error))
            return false;
    }
    return true;
}

size_t ctg_columns_final_rows(const ctg_columns *columns) {
    size_t rows = SIZE_MAX;
    for (size_t r = 0; r < CTG_COUNT(columns->by_role); r++)
        if (columns->by_role[r].channel)
            rows = ctg_min_size(rows, (size_t)ctg_trace_grid_final_rows(&columns->by_role[r].grid));
    return rows;
}

size_t ctg_columns_rows(const ctg_columns *columns) {
    size_t rows = 0;
    for (size_t r = 0; r < CTG_COUNT(columns->by_role); r++)
        rows = ctg_max_size(rows, (size_t)columns->by_role[r].grid.end_row);
    return rows;
}

static double take(ctg_columns *columns, ctg_role role) {
    ctg_trace_channel *column = &columns->by_role[role];
    return column->channel ? ctg_trace_grid_take(&column->grid) : NAN;
}

static double take_rate(ctg_columns *columns, ctg_role role) {
    double bpm = take(columns, role);
    return bpm >= LOSS_BELOW_BPM ? bpm : NAN;
}

static double take_quality(ctg_columns *columns) {
    static const double SCALING_ERROR = 0.004;
    const ctg_channel *channel = columns->by_role[CTG_ROLE_QUALITY].channel;
    double quality = take(columns, CTG_ROLE_QUALITY);
    if (!channel || isnan(quality))
        return NAN;
    if (strchr(channel->unit, '%'))
        quality /= 100;
    if (quality >= -SCALING_ERROR && quality <= 1 + SCALING_ERROR)
        return fabs(quality);
    ctg_warn(columns->warnings,
             "channel %s is not on a scale of 0 to 1, or in %%; values beyond that are left out",
             channel->label);
    return NAN;
}

static void set_if_known(double *member, double value) {
    if (!isnan(value))
        *member = value;
}

void ctg_columns_take(ctg_columns *columns, ctg_trace_row *row) {
    set_if_known(&row->fhr_bpm, take_rate(columns, CTG_ROLE_FHR));
    set_if_known(&row->fhr2_bpm, take_rate(columns, CTG_ROLE_FHR2));
    set_if_known(&row->mhr_bpm, take_rate(columns, CTG_ROLE_MHR));
    set_if_known(&row->toco, take(columns, CTG_ROLE_TOCO));
    set_if_known(&row->marker, take(columns, CTG_ROLE_MARKER));
    set_if_known(&row->movement, take(columns, CTG_ROLE_MOVEMENT));
    set_if_known(&row->quality, take_quality(columns));
}

void ctg_columns_clear(ctg_columns *columns) {
    for (size_t r = 0; r < CTG_COUNT(columns->by_role); r++)
        free(columns->by_role[r].grid.cells);
    *columns = (ctg_columns){0};
}
