/* Decides whose heart a train of beats is, if it is a heart at all. */
#ifndef CTG_ECG_IDENTITY_H
#define CTG_ECG_IDENTITY_H

#include "ecg/strip.h"
#include "ecg/train.h"

/** What tells one heart from another. All zeros for an empty train. */
typedef struct {
    float bpm;
    float pitch_hz; /**< Root mean square frequency of the QRS complex: higher is narrower. */
    float size;     /**< Root of its energy. */
} ctg_traits;

ctg_traits ctg_traits_of(const ctg_train *train, const ctg_strip *signal);

/** Of two hearts, the fetus's has more: it tends to be faster, narrower and smaller. */
float ctg_fetal_likeness(ctg_traits traits);
bool ctg_may_be_fetal(ctg_traits traits);

/** Whether `train` scores more than a search of `length` samples of noise would find. */
bool ctg_stands_out(const ctg_train *train, int length);

/**
 * Whether `train` is neither noise, nor a remnant of `mother`, nor the mother herself. She was
 * found in `leads`, and it in the `rest` of them.
 */
bool ctg_is_fetus(const ctg_train *train, const ctg_strip *rest, const ctg_train *mother,
                  const ctg_strip *leads);

#endif
