/* Finds the mother's beats and the fetus's in a strip of abdominal leads. */
#ifndef CTG_ECG_HEARTS_H
#define CTG_ECG_HEARTS_H

#include "ecg/strip.h"
#include "ecg/train.h"

/** Either train is empty if that heart is not seen. */
typedef struct {
    ctg_train mother, fetus;
} ctg_hearts;

/** Takes what ctg_condition() gives, and the fetal rates to search. False if memory runs out. */
bool ctg_find_hearts(const ctg_strip *leads, const ctg_strip *present, double min_bpm,
                     double max_bpm, ctg_hearts *hearts, ctg_error *error);

#endif
