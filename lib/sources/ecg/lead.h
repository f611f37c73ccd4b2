/* The default method for a scalp or adult ECG, from one lead or several. */
#ifndef CTG_ECG_LEAD_H
#define CTG_ECG_LEAD_H

#include "core/method.h"

extern const ctg_method ctg_ecg_lead;

#endif
