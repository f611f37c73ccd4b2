/* Finds the mother's beats and the fetus's in a buffer of abdominal leads. */
#ifndef CTG_ECG_FETAL_QRS_H
#define CTG_ECG_FETAL_QRS_H

#include "ecg/beat_sequence.h"
#include "ecg/lead_buffer.h"

/** Either sequence is empty if that heart is not seen. */
typedef struct {
    ctg_beat_sequence mother, fetus;
} ctg_hearts;

/** Takes what ctg_condition() gives, and the fetal rates to search. False if memory runs out. */
bool ctg_find_hearts(const ctg_lead_buffer *leads, const ctg_lead_buffer *present, double min_bpm,
                     double max_bpm, ctg_hearts *hearts, ctg_error *error);

#endif
