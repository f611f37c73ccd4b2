/* The front end's first half: from samples to the power in each band. */
#ifndef CTG_TRACKER_FILTER_BANK_H
#define CTG_TRACKER_FILTER_BANK_H

#include "ctg/recording.h"
#include "sources/tracker/profile.h"

typedef struct ctg_filter_bank ctg_filter_bank;

/** Returns NULL if the rate is too low for every band. Free with ctg_filter_bank_free(). */
ctg_filter_bank *ctg_filter_bank_new(const ctg_pulse_profile *profile, double rate_hz,
                                     ctg_error *error);
void ctg_filter_bank_free(ctg_filter_bank *bands);

/**
 * Sets `frames` and `count` to the frames that are ready, valid until the next call. A frame is
 * missing where the samples are, in digital silence and under a phone's buzz. A NULL `input` ends
 * the signal.
 */
bool ctg_filter_bank_push(ctg_filter_bank *bands, const ctg_samples *input,
                          const ctg_frame **frames, size_t *count, ctg_error *error);

#endif
