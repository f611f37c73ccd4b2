/* Chooses, among peaks, the sequence of beats that best explains them. */
#ifndef CTG_ABDOMINAL_RHYTHM_H
#define CTG_ABDOMINAL_RHYTHM_H

#include "ctg/error.h"
#include "sources/abdominal/beat_sequence.h"

/** What is believed of a rhythm. Any interval in range stays possible, at a bounded cost. */
typedef struct {
    float shortest, longest; /**< Intervals, in samples. */
    float spread;            /**< Mean change of a regular interval, as a share of it. */
    float irregular;         /**< Share of the intervals that owe nothing to those before. */
} ctg_rhythm;

/** A belief to start from, for a heart between the two rates. */
ctg_rhythm ctg_rhythm_between(double min_bpm, double max_bpm);

/** Fits the spread and the irregular share to `sequence`. */
void ctg_rhythm_learn(ctg_rhythm *rhythm, const ctg_beat_sequence *sequence);

/**
 * Fills `sequence` with the most probable of `peaks`, which are in order of time. It breaks off
 * where noise is the better explanation, and may be empty. Returns false if memory runs out.
 */
bool ctg_rhythm_choose(const ctg_rhythm *rhythm, const ctg_detection *peaks, int count,
                       ctg_beat_sequence *sequence, ctg_error *error);

#endif
