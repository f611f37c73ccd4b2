/* From the envelopes of any pulsing signal to its trace and beats, past the mother's pulse. */
#ifndef CTG_TRACKER_FOLLOWER_H
#define CTG_TRACKER_FOLLOWER_H

#include "core/method.h"
#include "sources/tracker/profile.h"

typedef struct ctg_follower ctg_follower;

/** Results go where `setup` says; it must outlive the follower. Free with ctg_follower_free(). */
ctg_follower *ctg_follower_new(const ctg_pulse_profile *profile, const ctg_method_setup *setup,
                               ctg_error *error);
void ctg_follower_free(ctg_follower *follower);

/**
 * Takes the next frame, whose bands have about zero mean and unit variance, and appends what that
 * makes final. To end a signal, push missing frames until enough rows are done. Returns false if
 * memory runs out.
 */
bool ctg_follower_push(ctg_follower *follower, const ctg_frame *envelopes, ctg_error *error);

/** How many rows are done, whether or not a trace is wanted. */
int64_t ctg_follower_rows(const ctg_follower *follower);

/** Gives the warnings that are due once the last row is done. */
void ctg_follower_finish(ctg_follower *follower);

#endif
