/* One possible reading of a window of abdominal leads: a maternal and a fetal beat sequence. */
#ifndef CTG_ABDOMINAL_CANDIDATE_H
#define CTG_ABDOMINAL_CANDIDATE_H

#include "sources/abdominal/beat_sequence.h"

/** Of a sequence's mean beat. All zeros if it has none. */
typedef struct {
    float bpm;
    float frequency_hz; /**< Root mean square frequency of the QRS complex: higher is narrower. */
    float size;         /**< Root of its energy, with each lead scaled by its usual size. */
} ctg_qrs_traits;

/** Either sequence may be empty. */
typedef struct {
    ctg_beat_sequence mother, fetus;
    ctg_qrs_traits maternal, fetal;
    float recorded;    /**< Samples of the window at which some lead is present. */
    bool is_of_subset; /**< Found without some of the leads. */
    float probability; /**< That `fetus` is a fetal heart. */
} ctg_candidate;

#endif
