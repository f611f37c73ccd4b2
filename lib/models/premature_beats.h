/* The networks that give the log odds that a beat is premature. */
#ifndef CTG_MODELS_PREMATURE_BEATS_H
#define CTG_MODELS_PREMATURE_BEATS_H

#include "models/network.h"

enum { CTG_PREMATURE_INPUTS = 58 };

/** The first takes only the leading inputs, which come from RR intervals alone. */
extern const ctg_network ctg_premature_networks[2];

#endif
