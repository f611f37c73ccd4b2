/* How much a beat's timing looks like that of a premature beat. */
#ifndef CTG_RHYTHM_NETWORK_H
#define CTG_RHYTHM_NETWORK_H

#include "analysis/rhythm/beat_history.h"
#include "analysis/rhythm/rr_window.h"

/** From 0 to 1, for the window's own beat. It depends on ratios of intervals alone.
 * `first_score` is set to what the history is to be given for that beat. */
double ctg_premature_score(const ctg_rr_window *window, const ctg_beat_history *history,
                           double *first_score);

#endif
