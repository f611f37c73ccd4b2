/* Written by scripts/training/doubling.py, from the recordings that ctg-accuracy(7) lists. */
#include "sources/tracker/doubling.h"

const ctg_doubling_model ctg_trained_doubling = {
    .cue_weights = {9.552F, 9.518F, -1.414F, 7.245F, -7.515F, 2.486F, -11.908F, -5.809F},
    .bias = -5.505F,
    .rate_weight = 6.028F,
};
