/* Chooses, among peaks, the sequence of beats that best explains them. */
#ifndef CTG_ABDOMINAL_BEAT_TRACKING_H
#define CTG_ABDOMINAL_BEAT_TRACKING_H

#include "ctg/error.h"
#include "sources/abdominal/beat_sequence.h"

/** A probability model of the intervals between beats. Any interval in range stays possible, at a
 * bounded cost. */
typedef struct {
    float shortest, longest; /**< Intervals, in samples. */
    float spread;            /**< Mean change of a regular interval, as a share of it. */
    float irregular;         /**< Share of the intervals that owe nothing to those before. */
} ctg_interval_model;

/** The model to start from, for a heart between the two rates. */
ctg_interval_model ctg_interval_prior(double min_bpm, double max_bpm);

/** Fits the spread and the irregular share to `sequence`. */
void ctg_fit_interval_model(ctg_interval_model *model, const ctg_beat_sequence *sequence);

/**
 * Fills `sequence` with the most probable of `peaks`, which are in order of time. It breaks off
 * where noise is the better explanation, and may be empty. Returns false if memory runs out.
 */
bool ctg_track_beats(const ctg_interval_model *model, const ctg_qrs *peaks, int count,
                     ctg_beat_sequence *sequence, ctg_error *error);

#endif
