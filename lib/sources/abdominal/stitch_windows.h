/* Joins the beats of overlapping windows into one series, with none lost, doubled or shifted. */
#ifndef CTG_ABDOMINAL_STITCH_WINDOWS_H
#define CTG_ABDOMINAL_STITCH_WINDOWS_H

#include "ctg/beats.h"
#include "sources/abdominal/beat_sequence.h"

enum { CTG_STITCH_MEMORY = 5 };

/** A beat may be given by a window whose own part starts this much later. */
#define CTG_STITCH_SLACK_S 0.1

/** All zeros is the start. */
typedef struct {
    double given_s[CTG_STITCH_MEMORY]; /**< The latest beats, newest first. */
    int given;
} ctg_stitcher;

/**
 * Fills `beats` with those of `sequence` from `from_s` up to `to_s` that have not been given yet.
 * The sequence's sample 0 is at `start_s`. Returns how many, and sets `first` to the first one's
 * index.
 */
int ctg_stitch_window(ctg_stitcher *stitcher, const ctg_beat_sequence *sequence, double start_s,
                      double from_s, double to_s, ctg_beat *beats, int *first);

#endif
