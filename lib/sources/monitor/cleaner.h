/* Rejects the false signal in a monitor's fetal rates: the mother, doubling, halving and spikes. */
#ifndef CTG_MONITOR_CLEANER_H
#define CTG_MONITOR_CLEANER_H

#include "ctg/trace.h"

typedef struct ctg_cleaner ctg_cleaner;

/**
 * Cleaned rows are appended to `output`, in order. With `live` they are at most 2 s behind, and
 * classified by the past alone; without, they may be hours behind. Returns NULL if memory runs out.
 */
ctg_cleaner *ctg_cleaner_new(bool live, ctg_trace *output, ctg_error *error);

/** Takes the next row, whose rates are positive or NaN. Each returns false if memory runs out. */
bool ctg_cleaner_push(ctg_cleaner *cleaner, const ctg_trace_row *row, ctg_error *error);
bool ctg_cleaner_finish(ctg_cleaner *cleaner, ctg_error *error);

/** How many of the twin's rates were left out, as no column keeps them. */
size_t ctg_cleaner_twin_rejections(const ctg_cleaner *cleaner);

void ctg_cleaner_free(ctg_cleaner *cleaner);

#endif
