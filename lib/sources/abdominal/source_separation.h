/* Splits a buffer of leads into the mother's ECG, the fetus's, and muscle activity. */
#ifndef CTG_ABDOMINAL_SOURCE_SEPARATION_H
#define CTG_ABDOMINAL_SOURCE_SEPARATION_H

#include "ctg/separation.h"
#include "sources/abdominal/fetal_qrs.h"

/** Each has the shape of the leads, and NaN where it is unknown. All zeros is empty. */
typedef struct {
    ctg_lead_buffer maternal, fetal, muscle;
    ctg_lead_buffer rest; /**< All but the mother's ECG. */
} ctg_sources;

/** Takes what ctg_preprocess_leads() and ctg_choose_hearts() give. Returns false if memory runs
 * out. */
bool ctg_separate(const ctg_lead_buffer *leads, const ctg_lead_buffer *present,
                  const ctg_hearts *hearts, ctg_sources *sources, ctg_error *error);
void ctg_sources_clear(ctg_sources *sources);

/**
 * Gives `sink` the samples from `first` on, and the QRS complex of each of `detections`. `block`
 * comes with everything but its leads, and has a beat for each detection.
 */
bool ctg_sources_deliver(const ctg_sources *sources, const ctg_channel *channels, int first,
                         const ctg_qrs *detections, ctg_separated block, ctg_separation_sink sink,
                         ctg_error *error);

#endif
