/* Puts one channel of any sampling rate on the trace's grid, block by block. */
#ifndef CTG_MONITOR_GRID_H
#define CTG_MONITOR_GRID_H

#include "ctg/recording.h"

/** Under each rule a sample stands for the time up to the next, and never for longer. */
typedef enum {
    CTG_GRID_PICK, /**< The sample at the row's time: a mean across a jump is no heart's rate. */
    CTG_GRID_MEAN, /**< The mean of the samples nearest the row, if they come faster than rows. */
    CTG_GRID_FLAG, /**< 1 if any sample in the row's quarter second is not 0. */
} ctg_grid_rule;

/** Start with ctg_trace_grid_of(), and free `cells`. */
typedef struct {
    ctg_grid_rule rule;
    double rate_hz;
    double first_position; /**< Of sample 0, in rows. */
    int64_t samples;

    double *cells; /**< Rows from `first_row` up to `end_row`. */
    size_t capacity;
    int64_t first_row, end_row;
    int64_t next_row; /**< The next to be taken. */
    double summed;    /**< How many samples the last cell is the mean of. */
} ctg_trace_grid;

/** Row 0 is at `origin_s`. */
ctg_trace_grid ctg_trace_grid_of(const ctg_channel *channel, ctg_grid_rule rule, double origin_s);

/** Returns false if memory runs out, or the channel runs past the longest trace. */
bool ctg_trace_grid_push(ctg_trace_grid *grid, const ctg_samples *block, ctg_error *error);

/** How many rows, from row 0, no later sample can change. */
int64_t ctg_trace_grid_final_rows(const ctg_trace_grid *grid);

/** The next row's value; NaN if no sample stands for it. */
double ctg_trace_grid_take(ctg_trace_grid *grid);

#endif
