/* Several channels of audio: copies of one probe, or two probes on twins. */
#ifndef CTG_PIPELINE_TWIN_PROBES_H
#define CTG_PIPELINE_TWIN_PROBES_H

#include "core/method.h"

/**
 * Runs the per-probe method that the analysis names on each channel, and gives the first probe's
 * rate and beats, with the second's rate as `fhr2_bpm`.
 */
extern const ctg_method ctg_twin_probes;

#endif
