/* Fetal beats, and the mother's rate, from one or more ECG leads on her abdomen. */
#ifndef CTG_ABDOMINAL_ABDOMINAL_H
#define CTG_ABDOMINAL_ABDOMINAL_H

#include "core/method.h"

extern const ctg_method ctg_ecg_abdominal;

/** Whether the label names an ECG lead on the abdomen, such as AECG1, Abdomen_1 or uni_abd1. */
bool ctg_is_abdominal_lead(const ctg_channel *channel);

#endif
