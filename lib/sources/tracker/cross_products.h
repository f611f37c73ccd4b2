/* The sums behind a normalised cross-correlation of envelopes. */
#ifndef CTG_TRACKER_CROSS_PRODUCTS_H
#define CTG_TRACKER_CROSS_PRODUCTS_H

#include <stdint.h>

#include "sources/tracker/profile.h"

typedef struct {
    double product; /**< Of the template and the frames. */
    double energy;  /**< Of the frames under the window. */
} ctg_products;

/** Sums over `count` frames and every band. `shape` has the window applied already. */
ctg_products ctg_weighted_products(const ctg_frame *shape, const float *window,
                                   const ctg_frame *frames, int64_t count);

#endif
