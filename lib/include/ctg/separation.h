/* Abdominal leads taken apart into their sources, handed over block by block. */
#ifndef CTG_SEPARATION_H
#define CTG_SEPARATION_H

#include "ctg/beats.h"
#include "ctg/recording.h"

#define CTG_SEPARATION_HZ 500
#define CTG_QRS_SAMPLES 41 /**< 80 ms, with the beat's time in the middle. */

/** One lead's part of a block, in the lead's own unit. What is missing or unknown is NaN. */
typedef struct {
    const ctg_channel *channel; /**< The lead as it was recorded. */
    const float *maternal;      /**< The mother's ECG. */
    const float *fetal;  /**< The fetal ECG; NaN away from the fetal beats that were found. */
    const float *muscle; /**< The rest above about 15 Hz: the fetus's muscles, hers, and noise. */
    /**
     * CTG_QRS_SAMPLES for each beat: the lead less the mother's ECG and the local baseline. One
     * that overlaps her QRS complex is less exact.
     */
    const float *qrs;
    const float *qrs_size; /**< For each beat, the root mean square of those samples. */
} ctg_separated_lead;

/** Blocks follow one another without a gap, and each fetal beat is in exactly one. */
typedef struct {
    double start_s; /**< Of the first sample. */
    size_t count;   /**< Samples in each signal, at CTG_SEPARATION_HZ. */
    const ctg_separated_lead *leads;
    size_t lead_count;
    const ctg_beat *beats;
    size_t beat_count;
} ctg_separated;

/** `take` may be NULL. It is called on the caller's thread, and returns false to stop. */
typedef struct {
    bool (*take)(void *context, const ctg_separated *block, ctg_error *error);
    void *context;
} ctg_separation_sink;

#endif
