/*
 * Describes a piece of a rate by itself, and against what lies on one side of it. These are the
 * inputs of the networks in judge_model.c: after any change, run scripts/training/cleaning.py.
 */
#ifndef CTG_MONITOR_CONTEXT_H
#define CTG_MONITOR_CONTEXT_H

#include <stdbool.h>

#include "sources/monitor/piece.h"

enum {
    CTG_OWN_FEATURES = 14,
    CTG_SIDE_FEATURES = 108,
    CTG_CONTEXT_CHAINS = 3,
    CTG_CONTEXT_WINDOWS = 3,
    CTG_CONTEXT_HISTOGRAMS = 2,
    CTG_CONTEXT_SUMS = 29,
    CTG_CONTEXT_BINS = 32,
};

/** Fading sums over the pieces that lead up to the present one without a jump or a long gap. */
typedef struct {
    float sums[CTG_CONTEXT_SUMS];
    float entry_jump, entry_belief; /**< How the chain began, and what it broke from. */
} ctg_chain;

/** Fading seconds spent at each rate. */
typedef struct {
    float fetal_s[CTG_CONTEXT_BINS], false_s[CTG_CONTEXT_BINS], mother_s[CTG_CONTEXT_BINS];
} ctg_rate_histogram;

/** The last rate of some kind; 0 if there has been none. */
typedef struct {
    float bpm, age_s;
} ctg_last_rate;

/** What is remembered of the pieces so far. All zeros is the start. */
typedef struct {
    ctg_last_rate edge, fetal, rejected, mother;
    float edge_belief;
    ctg_chain chains[CTG_CONTEXT_CHAINS];
    float windows[CTG_CONTEXT_WINDOWS][CTG_CONTEXT_SUMS];
    ctg_rate_histogram histograms[CTG_CONTEXT_HISTOGRAMS];
} ctg_context;

/** Writes CTG_OWN_FEATURES values, each within about 1 of 0. */
void ctg_describe_piece(const ctg_piece *piece, float *features);

/** Takes in the next piece. If that has a rate, writes CTG_SIDE_FEATURES values for it. */
void ctg_context_next(ctg_context *context, const ctg_piece *piece, float *features);

/** The same from the last piece back to the first: each is set against those after it. */
void ctg_describe_future(const ctg_piece *pieces, size_t count, float *features);

#endif
