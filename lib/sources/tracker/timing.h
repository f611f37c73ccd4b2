/* Times single beats, by matching the envelopes with the average of the latest beats. */
#ifndef CTG_TRACKER_TIMING_H
#define CTG_TRACKER_TIMING_H

#include "ctg/beats.h"
#include "sources/tracker/history.h"

/** The envelopes must reach this many frames and two periods back from each row. */
enum { CTG_TIMING_LOOKBACK = CTG_FRAME_HZ };

typedef struct ctg_timing ctg_timing;

/** Free with ctg_timing_free(). */
ctg_timing *ctg_timing_new(ctg_error *error);
void ctg_timing_free(ctg_timing *timing);

/** Drops the average beat, as the rows to come are of another heart. */
void ctg_timing_forget(ctg_timing *timing);

/**
 * Takes the rows of the trace in order, and appends the beats whose search begins in each. `period`
 * is in frames, and NaN for a lost row. `trust`, up to 1, caps the quality. Returns false if
 * memory runs out.
 */
bool ctg_timing_step(ctg_timing *timing, const ctg_frame_history *envelopes, int64_t row,
                     double period, double trust, ctg_beats *beats, ctg_error *error);

#endif
