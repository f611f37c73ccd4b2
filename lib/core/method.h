/* The interface of a method: something that finds a heart in sampled signals. */
#ifndef CTG_CORE_METHOD_H
#define CTG_CORE_METHOD_H

#include "ctg/pipeline.h"

/**
 * What a method works from and where its results go. It stays valid until the method is closed.
 *
 * Times count from the first sample, with every filter and window delay taken out. A method only
 * appends, and only what is final: the pipeline may take rows and beats away between calls. Its
 * n-th row describes time n / 4 s; the pipeline pads or cuts the trace to the recording's length
 * and does the rounding. Results must not depend on how the samples are split into blocks.
 */
typedef struct {
    const ctg_channel *channels;
    size_t channel_count;
    double origin_s;       /**< Row 0 on the clock of start_s: within a sample of the first. */
    ctg_analysis analysis; /**< With min_bpm, max_bpm and gate settled. */
    ctg_trace *trace;      /**< NULL if no trace is wanted. */
    ctg_beats *beats;      /**< NULL if no beats are wanted. */
    ctg_warnings *warnings;
} ctg_method_setup;

typedef struct {
    const char *source;
    const char *name;
    unsigned gives;           /**< CTG_TRACE, CTG_BEATS or both. */
    bool classic;             /**< The gate is on unless it is turned off. */
    bool per_probe;           /**< Takes one channel; the pipeline runs it twice for twins. */
    bool takes_side_channels; /**< Toco, marker and the like, which the pipeline else carries. */
    bool finds_both_hearts;   /**< So a slow rate is known not to be the mother's. */
    double min_rate_hz;       /**< The pipeline refuses slower channels. */
    double min_duration_s;    /**< The pipeline warns of a shorter recording. */

    /** Returns the method's state, or NULL. */
    void *(*open)(const ctg_method_setup *setup, ctg_error *error);
    /** Takes the next samples, one entry a channel. They may be NaN. */
    bool (*push)(void *state, const ctg_samples *block, ctg_error *error);
    /** Appends what was held back, as no more samples will come. */
    bool (*finish)(void *state, ctg_error *error);
    /** Frees the state, which may be NULL. */
    void (*close)(void *state);
} ctg_method;

#endif
