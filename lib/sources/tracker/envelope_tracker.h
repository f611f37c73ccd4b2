/* From the envelopes of any pulsing signal to its trace and beats, past the mother's pulse. */
#ifndef CTG_TRACKER_ENVELOPE_TRACKER_H
#define CTG_TRACKER_ENVELOPE_TRACKER_H

#include "core/method.h"
#include "sources/tracker/profile.h"

typedef struct ctg_envelope_tracker ctg_envelope_tracker;

/** Results go where `setup` says; it must outlive the follower. Free with
 * ctg_envelope_tracker_free(). */
ctg_envelope_tracker *ctg_envelope_tracker_new(const ctg_pulse_profile *profile,
                                               const ctg_method_setup *setup, ctg_error *error);
void ctg_envelope_tracker_free(ctg_envelope_tracker *tracker);

/**
 * Takes the next frame, whose bands have about zero mean and unit variance, and appends what that
 * makes final. To end a signal, push missing frames until enough rows are done. Returns false if
 * memory runs out.
 */
bool ctg_envelope_tracker_push(ctg_envelope_tracker *tracker, const ctg_frame *envelopes,
                               ctg_error *error);

/** How many rows are done, whether or not a trace is wanted. */
int64_t ctg_envelope_tracker_rows(const ctg_envelope_tracker *tracker);

/** Gives the warnings that are due once the last row is done. */
void ctg_envelope_tracker_finish(ctg_envelope_tracker *tracker);

#endif
