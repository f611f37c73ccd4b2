/* Times single beats, by matching the envelopes with the average of the latest beats. */
#ifndef CTG_TRACKER_BEAT_TIMING_H
#define CTG_TRACKER_BEAT_TIMING_H

#include "ctg/beats.h"
#include "sources/tracker/frame_history.h"

/** The envelopes must reach this many frames and two periods back from each row. */
enum { CTG_TIMING_LOOKBACK = CTG_FRAME_HZ };

typedef struct ctg_beat_timer ctg_beat_timer;

/** Free with ctg_beat_timer_free(). */
ctg_beat_timer *ctg_beat_timer_new(ctg_error *error);
void ctg_beat_timer_free(ctg_beat_timer *timing);

/** Drops the average beat, as the rows to come are of another heart. */
void ctg_beat_timer_forget(ctg_beat_timer *timing);

/**
 * Takes the rows of the trace in order, and appends the beats whose search begins in each. `period`
 * is in frames, and NaN for a lost row. `confidence`, up to 1, caps the quality. Returns false if
 * memory runs out.
 */
bool ctg_beat_timer_step(ctg_beat_timer *timing, const ctg_frame_history *envelopes, int64_t row,
                         double period, double confidence, ctg_beats *beats, ctg_error *error);

#endif
