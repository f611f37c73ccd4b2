#include "sources/abdominal/lead_buffer.h"

#include <math.h>

#include "core/array.h"
#include "dsp/biquad.h"
#include "dsp/vector.h"

enum { LANES = 16, FILTERED_TOGETHER = 4 };

static size_t size_of(const ctg_lead_buffer *buffer) {
    return (size_t)buffer->leads * (size_t)(buffer->length + CTG_BUFFER_MARGIN) + CTG_BUFFER_MARGIN;
}

bool ctg_buffer_init(ctg_lead_buffer *buffer, int leads, int length, ctg_error *error) {
    *buffer = (ctg_lead_buffer){NULL, leads, length};
    buffer->values = ctg_allocate(size_of(buffer), sizeof(float), error);
    return buffer->values != NULL;
}

bool ctg_buffer_clone(ctg_lead_buffer *buffer, const ctg_lead_buffer *source, ctg_error *error) {
    if (!ctg_buffer_init(buffer, source->leads, source->length, error))
        return false;
    memcpy(buffer->values, source->values, size_of(source) * sizeof(float));
    return true;
}

void ctg_buffer_clear(ctg_lead_buffer *buffer) {
    free(buffer->values);
    *buffer = (ctg_lead_buffer){0};
}

void ctg_buffer_add(ctg_lead_buffer *buffer, float scale, const ctg_lead_buffer *source) {
    for (int c = 0; c < buffer->leads; c++)
        ctg_add_scaled(ctg_buffer_lead(buffer, c), scale, ctg_buffer_lead(source, c),
                       buffer->length);
}

/* A recursion waits on its last result, so several leads together take little longer than one. */
static void filter_one_way(ctg_biquad filter, float *const *leads, int count, int first, int step,
                           int length) {
    ctg_biquad filters[FILTERED_TOGETHER];
    for (int c = 0; c < count; c++) {
        filters[c] = filter;
        ctg_biquad_settle(&filters[c], leads[c][first]);
    }
    for (int n = 0, i = first; n < length; n++, i += step)
        for (int c = 0; c < count; c++)
            leads[c][i] = (float)ctg_biquad_step(&filters[c], leads[c][i]);
}

static void filter_both_ways(ctg_lead_buffer *buffer, ctg_biquad filter) {
    for (int first = 0; first < buffer->leads; first += FILTERED_TOGETHER) {
        float *leads[FILTERED_TOGETHER];
        int count = ctg_min_int(FILTERED_TOGETHER, buffer->leads - first);
        for (int c = 0; c < count; c++)
            leads[c] = ctg_buffer_lead(buffer, first + c);
        filter_one_way(filter, leads, count, 0, 1, buffer->length);
        filter_one_way(filter, leads, count, buffer->length - 1, -1, buffer->length);
    }
}

void ctg_buffer_band(ctg_lead_buffer *buffer, double low_hz, double high_hz) {
    if (low_hz > 0)
        filter_both_ways(buffer, ctg_biquad_highpass(low_hz, CTG_Q_BUTTERWORTH, CTG_WORKING_HZ));
    if (high_hz > 0)
        filter_both_ways(buffer, ctg_biquad_lowpass(high_hz, CTG_Q_BUTTERWORTH, CTG_WORKING_HZ));
}

CTG_VECTORISED static float dot(const float *a, const float *b, int count) {
    float lanes[LANES] = {0}, sum = 0;
    int i = 0;
    for (; i + LANES <= count; i += LANES)
#pragma GCC unroll 1
        for (int lane = 0; lane < LANES; lane++)
            lanes[lane] += a[i + lane] * b[i + lane];
    for (; i < count; i++)
        sum += a[i] * b[i];
    for (int lane = 0; lane < LANES; lane++)
        sum += lanes[lane];
    return sum;
}

float ctg_inner_product(const float *a, const float *b, int count) {
    return dot(a, b, count);
}

CTG_VECTORISED static void add_scaled(float *restrict sum, float scale,
                                      const float *restrict values, int count) {
    for (int i = 0; i < count; i++)
        sum[i] += scale * values[i];
}

void ctg_add_scaled(float *restrict sum, float scale, const float *restrict values, int count) {
    add_scaled(sum, scale, values, count);
}

CTG_VECTORISED static void add_correlation(float *restrict sum, const float *restrict values,
                                           int count, const float *taps, int tap_count) {
    int k = 0;
    for (; k + 4 <= tap_count; k += 4) {
        const float *v = values + k, a = taps[k], b = taps[k + 1], c = taps[k + 2], d = taps[k + 3];
        for (int i = 0; i < count; i++)
            sum[i] += (a * v[i] + b * v[i + 1]) + (c * v[i + 2] + d * v[i + 3]);
    }
    for (; k < tap_count; k++)
        for (int i = 0; i < count; i++)
            sum[i] += taps[k] * values[i + k];
}

void ctg_add_correlation(float *restrict sum, const float *restrict values, int count,
                         const float *taps, int tap_count) {
    const int cached = 2048; /* Samples that stay in the nearest cache for all the taps. */
    for (int i = 0; i < count; i += cached)
        add_correlation(sum + i, values + i, ctg_min_int(cached, count - i), taps, tap_count);
}

void ctg_add_shifted(float *restrict sum, float scale, const float *restrict values, double start,
                     int count) {
    double whole = floor(start);
    float u = (float)(start - whole);
    const float lagrange[] = {
        -scale * u * (u - 1) * (u - 2) / 6,
        scale * (u + 1) * (u - 1) * (u - 2) / 2,
        -scale * (u + 1) * u * (u - 2) / 2,
        scale * (u + 1) * u * (u - 1) / 6,
    };
    add_correlation(sum, values + (int)whole - 1, count, lagrange, CTG_COUNT(lagrange));
}

void ctg_boxcar_mean(float *restrict mean, const float *restrict values, int count, int reach) {
    double sum = 0;
    for (int i = 0; i < reach && i < count; i++)
        sum += values[i];
    for (int i = 0; i < count; i++) {
        double entering = i + reach < count ? values[i + reach] : 0;
        sum += entering - (i > reach ? values[i - reach - 1] : 0);
        int taken = ctg_min_int(i + reach + 1, count) - ctg_max_int(i - reach, 0);
        mean[i] = (float)sum / (float)taken;
    }
}
