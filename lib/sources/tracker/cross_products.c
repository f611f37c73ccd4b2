#include "sources/tracker/cross_products.h"

#include "dsp/vector.h"

CTG_VECTORISED static ctg_products sum_products(const ctg_frame *shape, const float *window,
                                                const ctg_frame *frames, int64_t count) {
    ctg_frame products = {{0}}, squares = {{0}};
    for (int64_t i = 0; i < count; i++)
#pragma GCC unroll 1 /* Unrolled, it would not be vectorised. */
        for (size_t b = 0; b < CTG_BANDS; b++) {
            products.band[b] += shape[i].band[b] * frames[i].band[b];
            squares.band[b] += window[i] * frames[i].band[b] * frames[i].band[b];
        }
    ctg_products sums = {0};
    for (size_t b = 0; b < CTG_BANDS; b++) {
        sums.product += products.band[b];
        sums.energy += squares.band[b];
    }
    return sums;
}

ctg_products ctg_weighted_products(const ctg_frame *shape, const float *window,
                                   const ctg_frame *frames, int64_t count) {
    return sum_products(shape, window, frames, count);
}
