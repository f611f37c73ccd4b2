/* Joins the beats of overlapping windows into one series, with none lost, doubled or shifted. */
#ifndef CTG_ECG_SEAM_H
#define CTG_ECG_SEAM_H

#include "ctg/beats.h"
#include "ecg/train.h"

enum { CTG_SEAM_MEMORY = 5 };

/** A beat may be given by a window whose own part starts this much later. */
#define CTG_SEAM_SLACK_S 0.1

/** All zeros is the start. */
typedef struct {
    double given_s[CTG_SEAM_MEMORY]; /**< The latest beats, newest first. */
    int given;
} ctg_seam;

/**
 * Fills `beats` with those of `train` from `from_s` up to `to_s` that have not been given yet. The
 * train's sample 0 is at `start_s`. Returns how many, and sets `first` to the first one's index.
 */
int ctg_seam_join(ctg_seam *seam, const ctg_train *train, double start_s, double from_s,
                  double to_s, ctg_beat *beats, int *first);

#endif
