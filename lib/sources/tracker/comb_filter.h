/* Takes a rhythm of known period out of the envelopes, to uncover whatever else they hold. */
#ifndef CTG_TRACKER_COMB_FILTER_H
#define CTG_TRACKER_COMB_FILTER_H

#include "sources/tracker/frame_history.h"

enum { CTG_COMB_BLOCK = CTG_FRAMES_PER_ROW / 2, CTG_COMB_MAX_PERIOD = 2 * CTG_FRAME_HZ };

typedef struct ctg_comb_filter ctg_comb_filter;

/** Free with ctg_comb_filter_free(). */
ctg_comb_filter *ctg_comb_filter_new(ctg_error *error);
void ctg_comb_filter_free(ctg_comb_filter *comb);

/**
 * Adds the next block of `envelopes` to `residual`, without the rhythm and at unit variance again.
 * `envelopes` must hold that block and a period before it; up to half a period after it is used
 * too. `period` is in frames. If it is NaN the last one serves a while, and then frames pass
 * unchanged.
 */
void ctg_comb_filter_step(ctg_comb_filter *comb, const ctg_frame_history *envelopes, double period,
                          ctg_frame_history *residual);

#endif
