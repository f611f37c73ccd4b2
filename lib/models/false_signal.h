/* The networks that give the log odds that a segment of a monitor's rate is false signal. */
#ifndef CTG_MODELS_FALSE_SIGNAL_H
#define CTG_MODELS_FALSE_SIGNAL_H

#include "models/network.h"

/* scripts/training/cleaning.py reads these. */
enum {
    CTG_OFFLINE_STAGES = 3,
    CTG_OFFLINE_INPUTS = 230,
    CTG_LIVE_STAGES = 2,
    CTG_LIVE_INPUTS = 122,
};

/** The inputs are a segment's own features, those of its past and, offline, those of its future. */
extern const ctg_network ctg_offline_networks[CTG_OFFLINE_STAGES];
extern const ctg_network ctg_live_networks[CTG_LIVE_STAGES];

#endif
