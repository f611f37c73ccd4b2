/* Takes a rhythm of known period out of the envelopes, to uncover whatever else they hold. */
#ifndef CTG_TRACKER_CANCELLER_H
#define CTG_TRACKER_CANCELLER_H

#include "sources/tracker/history.h"

enum { CTG_CANCELLER_BLOCK = CTG_FRAMES_PER_ROW / 2, CTG_CANCELLER_MAX_PERIOD = 2 * CTG_FRAME_HZ };

typedef struct ctg_canceller ctg_canceller;

/** Free with ctg_canceller_free(). */
ctg_canceller *ctg_canceller_new(ctg_error *error);
void ctg_canceller_free(ctg_canceller *canceller);

/**
 * Adds the next block of `envelopes` to `rest`, without the rhythm and at unit variance again.
 * `envelopes` must hold that block and a period before it; up to half a period after it is used
 * too. `period` is in frames. If it is NaN the last one serves a while, and then frames pass
 * unchanged.
 */
void ctg_canceller_step(ctg_canceller *canceller, const ctg_frame_history *envelopes, double period,
                        ctg_frame_history *rest);

#endif
