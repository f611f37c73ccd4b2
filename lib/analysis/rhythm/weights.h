/* The trained networks that score premature beats. */
#ifndef CTG_RHYTHM_WEIGHTS_H
#define CTG_RHYTHM_WEIGHTS_H

#include "analysis/rhythm/beat_history.h"
#include "analysis/rhythm/rr_features.h"

enum {
    CTG_ALL_FEATURES = CTG_RR_WINDOW_FEATURES + CTG_BEAT_HISTORY_FEATURES,
    CTG_LOWER_UNITS = 32,
    CTG_UPPER_UNITS = 16,
    CTG_LATER_WEIGHTS = (CTG_LOWER_UNITS + 1) * CTG_UPPER_UNITS + CTG_UPPER_UNITS + 1,
};

/** Layer by layer: a row of weights for each input, and then a row of biases. */
extern const float
    ctg_first_rhythm_network[(CTG_RR_WINDOW_FEATURES + 1) * CTG_LOWER_UNITS + CTG_LATER_WEIGHTS];
extern const float
    ctg_second_rhythm_network[(CTG_ALL_FEATURES + 1) * CTG_LOWER_UNITS + CTG_LATER_WEIGHTS];

#endif
