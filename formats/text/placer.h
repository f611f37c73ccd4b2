/* Puts timed rows on an even grid for each channel, and gives the samples out in blocks. */
#ifndef CTG_FORMATS_TEXT_PLACER_H
#define CTG_FORMATS_TEXT_PLACER_H

#include "ctg/recording.h"
#include "formats/text/spacing.h"

typedef struct {
    ctg_spacing spacing;
    double start_s;
    bool is_sparse; /**< A row with no value is not one of this channel's. */
    bool is_flag;   /**< Of rows that share a place, the highest value counts. */
} ctg_grid;

typedef struct ctg_placer ctg_placer;

/** Channels that are not sparse have one grid. None starts a whole step after `start_s`. */
ctg_placer *ctg_placer_new(const ctg_grid *grids, size_t count, double start_s, ctg_error *error);
void ctg_placer_free(ctg_placer *placer);

/** Places a row, or returns false if a block must be taken first. Times never fall. */
bool ctg_placer_add(ctg_placer *placer, double time_s, const double *values);

/** Gives what no later row can change, or with `is_last` all. False if that is nothing. */
bool ctg_placer_take(ctg_placer *placer, bool is_last, ctg_samples *block);

/** How many rows have found their place taken. */
size_t ctg_placer_crowded(const ctg_placer *placer);

#endif
