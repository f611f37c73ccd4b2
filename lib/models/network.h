/* Multilayer perceptrons with rectified linear hidden layers and one linear output. */
#ifndef CTG_MODELS_NETWORK_H
#define CTG_MODELS_NETWORK_H

#include <stddef.h>

enum { CTG_NETWORK_MAX_LAYERS = 4, CTG_NETWORK_MAX_UNITS = 64 };

/** scripts/training/network_file.py writes these, and mirrors this layout. */
typedef struct {
    /** Layer by layer: a row of biases, and then a row of weights for each input. */
    const float *weights;
    float scale; /**< The weights are stored times this, so that they may be whole numbers. */
    size_t inputs;
    size_t units[CTG_NETWORK_MAX_LAYERS]; /**< Of each layer. The first that has 1 is the last. */
} ctg_network;

/** Returns the output, which for a classifier is the log odds. The same on every processor. */
float ctg_network_run(const ctg_network *network, const float *inputs);

#endif
