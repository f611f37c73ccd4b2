/* A stretch of several leads at the working rate, and the arithmetic done on whole leads. */
#ifndef CTG_ABDOMINAL_LEAD_BUFFER_H
#define CTG_ABDOMINAL_LEAD_BUFFER_H

#include <stddef.h>

#include "ctg/error.h"
#include "dsp/stats.h"

enum {
    CTG_WORKING_HZ = 500,
    CTG_BUFFER_MARGIN = 512, /**< Zeros either side of a lead, so that a window needs no check. */
};

/** All zeros is empty. */
typedef struct {
    float *values;
    int leads, length;
} ctg_lead_buffer;

/** Starts as zeros. Each returns false if memory runs out. */
bool ctg_buffer_init(ctg_lead_buffer *buffer, int leads, int length, ctg_error *error);
bool ctg_buffer_clone(ctg_lead_buffer *buffer, const ctg_lead_buffer *source, ctg_error *error);
void ctg_buffer_clear(ctg_lead_buffer *buffer);

static inline float *ctg_buffer_lead(const ctg_lead_buffer *buffer, int lead) {
    return buffer->values + (ptrdiff_t)lead * (buffer->length + CTG_BUFFER_MARGIN) +
           CTG_BUFFER_MARGIN;
}

static inline int ctg_min_int(int a, int b) {
    return a < b ? a : b;
}

static inline int ctg_max_int(int a, int b) {
    return a > b ? a : b;
}

/** Adds `scale` times `source`, which has the same shape. */
void ctg_buffer_add(ctg_lead_buffer *buffer, float scale, const ctg_lead_buffer *source);

/** Second-order Butterworth filters, run both ways. A corner of 0 leaves that side open. */
void ctg_buffer_band(ctg_lead_buffer *buffer, double low_hz, double high_hz);

float ctg_inner_product(const float *a, const float *b, int count);
void ctg_add_scaled(float *restrict sum, float scale, const float *restrict values, int count);

/** sum[i] += taps[0] values[i] + taps[1] values[i + 1] + ... */
void ctg_add_correlation(float *restrict sum, const float *restrict values, int count,
                         const float *taps, int tap_count);

/** As ctg_add_correlation(), of the cubic through `values` at `start`, `start` + 1 and so on. */
void ctg_add_shifted(float *restrict sum, float scale, const float *restrict values, double start,
                     int count);

/** The mean of the values within `reach` of each, fewer at the ends. */
void ctg_boxcar_mean(float *restrict mean, const float *restrict values, int count, int reach);

static inline float ctg_quantile_or_zero(double *values, int count, double share) {
    return count > 0 ? (float)ctg_quantile(values, (size_t)count, share) : 0;
}

#endif
