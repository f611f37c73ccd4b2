/* What a trace, which holds no beats, still shows of ectopic ones. */
#ifndef CTG_RHYTHM_BREAKS_H
#define CTG_RHYTHM_BREAKS_H

#include "ctg/trace.h"

/** One heart's columns of a trace. `raw_bpm` and `quality` may be NULL. */
typedef struct {
    const double *bpm;
    const float *raw_bpm, *quality;
    size_t rows;
} ctg_rate_column;

/** The minutes of a column, the last of which may be short. */
size_t ctg_minutes_in(ctg_rate_column column);

/**
 * Returns whether each minute's rhythm breaks several times for a beat or two, or NULL if memory
 * runs out. A detector's fault looks the same. Free it with free().
 */
bool *ctg_find_broken_minutes(ctg_rate_column column, ctg_error *error);

/** Whether half of some ten minutes are broken, which affects their median; or half of all, if
 * fewer. */
bool ctg_is_often_broken(const bool *is_broken, size_t minutes);

#endif
