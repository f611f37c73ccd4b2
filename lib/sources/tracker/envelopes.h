/* The front end's second half: from band power to envelopes of zero mean and unit variance. */
#ifndef CTG_TRACKER_ENVELOPES_H
#define CTG_TRACKER_ENVELOPES_H

#include "ctg/error.h"
#include "sources/tracker/profile.h"

typedef struct ctg_envelopes ctg_envelopes;

/** If `live`, it looks about 0.5 s ahead and not 1.8 s. Free with ctg_envelopes_free(). */
ctg_envelopes *ctg_envelopes_new(const ctg_pulse_profile *profile, bool live, ctg_error *error);
void ctg_envelopes_free(ctg_envelopes *enveloper);

/**
 * Takes a frame of power and replaces it with the next envelope frame, or returns false while the
 * look-ahead fills. The n-th frame out has the time of the n-th in. Missing frames flush the rest.
 */
bool ctg_envelopes_step(ctg_envelopes *enveloper, ctg_frame *frame);

#endif
