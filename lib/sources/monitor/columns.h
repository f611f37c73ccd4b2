/* A monitor's channels as the columns of a trace, one channel a role. */
#ifndef CTG_MONITOR_COLUMNS_H
#define CTG_MONITOR_COLUMNS_H

#include "ctg/role.h"
#include "ctg/trace.h"
#include "sources/monitor/grid.h"

typedef struct {
    const ctg_channel *channel; /**< NULL if no channel has the role. */
    size_t index;               /**< Of the channel in each block. */
    ctg_trace_grid grid;
} ctg_trace_channel;

/** Start with the first two members set and the rest zero. Free with ctg_columns_clear(). */
typedef struct {
    double origin_s; /**< Of row 0. */
    ctg_warnings *warnings;
    ctg_trace_channel by_role[CTG_ROLE_QUALITY + 1];
} ctg_columns;

/** Gives a role to channel `index`. If the role is taken, or none, warns that it is left out. */
void ctg_columns_add(ctg_columns *columns, const ctg_channel *channels, size_t index,
                     ctg_role role);

/** Takes the next samples, one entry a channel. */
bool ctg_columns_push(ctg_columns *columns, const ctg_samples *block, ctg_error *error);

/** How many rows, from row 0, are final in every column; SIZE_MAX if there is no column. */
size_t ctg_columns_final_rows(const ctg_columns *columns);

/** How many rows, from row 0, the longest column has so far. */
size_t ctg_columns_rows(const ctg_columns *columns);

/** Sets the members of `row` for which the next row has a value. It rejects no rate. */
void ctg_columns_take(ctg_columns *columns, ctg_trace_row *row);

void ctg_columns_clear(ctg_columns *columns);

#endif
