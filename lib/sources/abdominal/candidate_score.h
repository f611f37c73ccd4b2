/* How likely it is that a candidate's second sequence is a fetal heart, and each beat a true one.
 */
#ifndef CTG_ABDOMINAL_CANDIDATE_SCORE_H
#define CTG_ABDOMINAL_CANDIDATE_SCORE_H

#include "sources/abdominal/candidate.h"

/** Evidence on a whole sequence. Each is signed so that more speaks for a fetal heart. */
enum {
    /* Whether it is a heart. */
    CTG_SEQUENCE_CONSTANT,
    CTG_SEQUENCE_SUPPORT,
    CTG_SEQUENCE_ABOVE_NOISE,
    CTG_SEQUENCE_COVERAGE,
    CTG_SEQUENCE_REGULAR,
    CTG_SEQUENCE_STEADY,
    CTG_SEQUENCE_STEADY_IF_FAINT,
    CTG_SEQUENCE_STEADY_IF_FAST,
    CTG_SEQUENCE_EVEN_SIZE,
    CTG_SEQUENCE_NOT_SPIKES,
    CTG_SEQUENCE_NOT_FAST,
    /* Whether it is a fetus's and not the mother's. Each is 0 if it gives no cause for doubt. */
    CTG_SEQUENCE_NOT_SLOW,
    CTG_SEQUENCE_NOT_WIDE,
    CTG_SEQUENCE_NARROWER,
    CTG_SEQUENCE_FASTER,
    CTG_SEQUENCE_OTHER_RATE,
    CTG_SEQUENCE_SMALLER,
    CTG_SEQUENCE_NOT_LOCKED,
    CTG_SEQUENCE_OUT_OF_PHASE,
    CTG_SEQUENCE_NOT_ALTERNATING,
    CTG_SEQUENCE_MOTHER_COVERAGE,
    CTG_SEQUENCE_EITHER_REGULAR,
    CTG_SEQUENCE_FEATURES,
};

/** Evidence on one beat of a heart, signed likewise. */
enum {
    CTG_BEAT_CONSTANT,
    CTG_BEAT_EVIDENCE,
    CTG_BEAT_NEAR_SUPPORT,
    CTG_BEAT_NEAR_SIZE,
    CTG_BEAT_FAR_SIZE,
    CTG_BEAT_AS_STEADY,
    CTG_BEAT_EXPECTED_SIZE,
    CTG_BEAT_REGULAR_NEARBY,
    CTG_BEAT_REGULAR_IF_FAINT,
    CTG_BEAT_NOT_EXTRA,
    CTG_BEAT_IN_RHYTHM,
    CTG_BEAT_LINKED,
    CTG_BEAT_USUAL_SHAPE,
    CTG_BEAT_FEATURES,
};

/** Of two logistic regressions, which scripts/training/abdominal.py fits. */
extern const float ctg_sequence_weights[CTG_SEQUENCE_FEATURES];
extern const float ctg_beat_weights[CTG_BEAT_FEATURES];

void ctg_sequence_features(const ctg_candidate *candidate, float *features);

/** Fills a row for each beat. */
void ctg_beat_features(const ctg_beat_sequence *fetus, float features[][CTG_BEAT_FEATURES]);

/** Sets the candidate's probability, and the quality of each fetal beat, which includes it. */
void ctg_set_probability(ctg_candidate *candidate, float probability);

/** Does so with the probability that the candidate's own features give. */
void ctg_score_candidate(ctg_candidate *candidate);

/** The probability that the second sequence is a heart, whether the fetus's or the mother's. */
float ctg_heart_probability(const ctg_candidate *candidate);

/** 1 if the mother's beats cover the window, and down to a half as they fail to. */
float ctg_maternal_completeness(const ctg_candidate *candidate);

/** The largest share of the beats that keep one distance from `other`'s last beat, or its next. */
float ctg_locked_share(const ctg_beat_sequence *sequence, const ctg_beat_sequence *other);

#endif
