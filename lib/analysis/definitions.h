/* The analyses that work record by record. */
#ifndef CTG_ANALYSIS_DEFINITIONS_H
#define CTG_ANALYSIS_DEFINITIONS_H

#include "core/job.h"

extern const ctg_definition ctg_fhr_definition, ctg_hrv_definition, ctg_events_definition,
    ctg_arrhythmia_definition, ctg_movement_definition, ctg_features_definition;

#endif
