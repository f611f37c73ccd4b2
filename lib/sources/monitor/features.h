/* The inputs of the false-signal networks. After any change, run scripts/training/cleaning.py. */
#ifndef CTG_MONITOR_FEATURES_H
#define CTG_MONITOR_FEATURES_H

#include <stdbool.h>

#include "sources/monitor/segment.h"

enum {
    CTG_SEGMENT_FEATURES = 14,
    CTG_CONTEXT_FEATURES = 108,
    CTG_CONTEXT_RUNS = 3,
    CTG_CONTEXT_WINDOWS = 3,
    CTG_CONTEXT_HISTOGRAMS = 2,
    CTG_CONTEXT_SUMS = 29,
    CTG_CONTEXT_BINS = 32,
};

/** Exponentially weighted sums over a run: the latest segments without a jump or a long gap. */
typedef struct {
    float sums[CTG_CONTEXT_SUMS];
    float entry_jump, entry_p_false; /**< At the start of the run, and just before. */
} ctg_run_sums;

/** Seconds spent at each rate, exponentially weighted. */
typedef struct {
    float fetal_s[CTG_CONTEXT_BINS], false_s[CTG_CONTEXT_BINS], mother_s[CTG_CONTEXT_BINS];
} ctg_rate_histogram;

/** The last rate of some kind; 0 if there has been none. */
typedef struct {
    float bpm, age_s;
} ctg_last_rate;

/** What is remembered of the segments so far. All zeros is the start. */
typedef struct {
    ctg_last_rate edge, fetal, rejected, mother;
    float edge_p_false;
    ctg_run_sums runs[CTG_CONTEXT_RUNS];
    float windows[CTG_CONTEXT_WINDOWS][CTG_CONTEXT_SUMS];
    ctg_rate_histogram histograms[CTG_CONTEXT_HISTOGRAMS];
} ctg_rate_context;

/** Writes CTG_SEGMENT_FEATURES values, each within about 1 of 0. */
void ctg_segment_features(const ctg_rate_segment *segment, float *features);

/** Takes in the next segment. If that has a rate, writes CTG_CONTEXT_FEATURES values for it. */
void ctg_context_features(ctg_rate_context *context, const ctg_rate_segment *segment,
                          float *features);

/** The same from the last segment back to the first: each is compared with those after it. */
void ctg_future_features(const ctg_rate_segment *segments, size_t count, float *features);

#endif
