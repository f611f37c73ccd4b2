/* A stretch of several leads at the working rate, and the arithmetic done on whole leads. */
#ifndef CTG_ECG_STRIP_H
#define CTG_ECG_STRIP_H

#include <stddef.h>

#include "ctg/error.h"

enum {
    CTG_STRIP_HZ = 500,
    CTG_STRIP_MARGIN = 512, /**< Zeros either side of a lead, so that a window needs no check. */
};

/** All zeros is empty. */
typedef struct {
    float *values;
    int leads, length;
} ctg_strip;

/** Starts as zeros. Each returns false if memory runs out. */
bool ctg_strip_init(ctg_strip *strip, int leads, int length, ctg_error *error);
bool ctg_strip_clone(ctg_strip *strip, const ctg_strip *source, ctg_error *error);
void ctg_strip_clear(ctg_strip *strip);

static inline float *ctg_strip_lead(const ctg_strip *strip, int lead) {
    return strip->values + (ptrdiff_t)lead * (strip->length + CTG_STRIP_MARGIN) + CTG_STRIP_MARGIN;
}

static inline int ctg_min_int(int a, int b) {
    return a < b ? a : b;
}

static inline int ctg_max_int(int a, int b) {
    return a > b ? a : b;
}

/** Adds `scale` times `source`, which has the same shape. */
void ctg_strip_add(ctg_strip *strip, float scale, const ctg_strip *source);

/** Second-order Butterworth filters, run both ways. A corner of 0 leaves that side open. */
void ctg_strip_band(ctg_strip *strip, double low_hz, double high_hz);

float ctg_inner(const float *a, const float *b, int count);
void ctg_add_scaled(float *restrict sum, float scale, const float *restrict values, int count);

/** sum[i] += taps[0] values[i] + taps[1] values[i + 1] + ... */
void ctg_add_correlation(float *restrict sum, const float *restrict values, int count,
                         const float *taps, int tap_count);

/** As ctg_add_correlation(), of the cubic through `values` at `start`, `start` + 1 and so on. */
void ctg_add_shifted(float *restrict sum, float scale, const float *restrict values, double start,
                     int count);

/** The mean of the values within `reach` of each, fewer at the ends. */
void ctg_moving_mean(float *restrict mean, const float *restrict values, int count, int reach);

/** Reorders `values`. 0 if there are none. */
float ctg_float_quantile(float *values, int count, double share);

#endif
