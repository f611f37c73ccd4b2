/* Makes raw leads fit for analysis: no gaps, no baseline and no mains. */
#ifndef CTG_ABDOMINAL_PREPROCESSING_H
#define CTG_ABDOMINAL_PREPROCESSING_H

#include "sources/abdominal/lead_buffer.h"

/**
 * Cleans `leads`, in which a missing sample is NaN, and makes `present` a buffer of the same shape
 * with 1 for each sample that was measured and 0 for the rest. Returns false if memory runs out.
 */
bool ctg_preprocess_leads(ctg_lead_buffer *leads, ctg_lead_buffer *present, ctg_error *error);

/** Zeroes what is not present. */
void ctg_zero_absent(ctg_lead_buffer *leads, const ctg_lead_buffer *present);

/** At how many of the samples from `from` up to `to` some lead is present. */
int ctg_recorded_samples(const ctg_lead_buffer *present, int from, int to);

#endif
