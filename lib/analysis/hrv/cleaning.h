/* Decides which intervals are normal-to-normal. */
#ifndef CTG_HRV_CLEANING_H
#define CTG_HRV_CLEANING_H

#include "ctg/hrv.h"

/** Gives each beat a ctg_interval_verdict. Returns false if memory runs out. */
bool ctg_classify_intervals(const ctg_beats *beats, const ctg_hrv_options *options,
                            uint8_t *verdicts, ctg_warnings *warnings, ctg_error *error);

/** Whether a beat's interval starts at the beat listed before it, and not at one left out. */
bool ctg_starts_at_last_beat(const ctg_beats *beats, size_t index);

#endif
