/*
 * Turns each band's power into an envelope: Gaussian smoothing, logarithmic compression against the
 * background, removal of the trend, and automatic gain control. The constants were set on simulated
 * Doppler and nine real clips.
 */
#include "sources/tracker/envelopes.h"

#include <float.h>

#include "dsp/fast_math.h"
#include "dsp/vector.h"
#include "sources/tracker/frame_history.h"

/* Into run_stages(), and so compiled with it for each instruction set. */
#define CTG_INLINED inline __attribute__((always_inline))

enum { MAX_SMOOTHING_REACH = 24 };

/* The background level and the gain follow this much signal: about a beat at the slowest rate. */
static const double LEVEL_SPAN_S = 1.5;
static const double LIVE_AHEAD_S = 0.12;
/* Trends slower than this are taken out: fading, syllables, and much of the mother's pulse. */
static const double TREND_SPAN_S = 0.5;
/* Power is logarithmic above this share of the background, so a knock or the mother's pulse counts
 * little more than a beat. Below it, the deep dips of noise are flattened. */
static const float KNEE = 0.2F;
/* An envelope steadier than any noise, such as that of hum, is not amplified. */
static const float MIN_VARIANCE = 0.002F;
static const float MAX_EXPONENT = 87;
static const float MAX_DEVIATIONS = 3.5F;

/* The mean of a measure over the frames around one that is passing through. */
typedef struct {
    ctg_frame_history passing, measures;
    int64_t span, ahead;
    double sum[CTG_BANDS];
    int present;
} moving_mean;

struct ctg_envelopes {
    ctg_frame_history power;
    int64_t reach;
    float taps[2 * MAX_SMOOTHING_REACH + 1];
    moving_mean level, trend, variance;
};

static bool init_mean(moving_mean *mean, double span_s, double ahead_s, ctg_error *error) {
    mean->span = lround(span_s * CTG_FRAME_HZ) + 1;
    mean->ahead = lround(ahead_s * CTG_FRAME_HZ);
    return ctg_frame_history_init(&mean->passing, mean->ahead + 1, error) &&
           ctg_frame_history_init(&mean->measures, mean->span + 1, error);
}

static void clear_mean(moving_mean *mean) {
    ctg_frame_history_clear(&mean->passing);
    ctg_frame_history_clear(&mean->measures);
}

/* Swaps `frame` for the delayed one, and `measure` for the mean around that. False at first. */
static CTG_INLINED bool step_mean(moving_mean *mean, ctg_frame *frame, ctg_frame *measure) {
    int64_t newest = mean->passing.ring.count;
    ctg_frame_history_add(&mean->passing, frame);
    ctg_frame_history_add(&mean->measures, ctg_frame_is_missing(frame) ? frame : measure);
    const ctg_frame *entering = ctg_frame_history_at(&mean->measures, newest);
    const ctg_frame *leaving = ctg_frame_history_at(&mean->measures, newest - mean->span);
    mean->present += ctg_frame_history_has(&mean->measures, newest) -
                     ctg_frame_history_has(&mean->measures, newest - mean->span);
    double share = mean->present ? 1.0 / mean->present : 0;
    for (size_t b = 0; b < CTG_BANDS; b++)
        mean->sum[b] += (double)entering->band[b] - leaving->band[b];
    for (size_t b = 0; b < CTG_BANDS; b++)
        measure->band[b] = (float)(mean->sum[b] * share);

    int64_t due = newest - mean->ahead;
    *frame = ctg_frame_history_has(&mean->passing, due) ? *ctg_frame_history_at(&mean->passing, due)
                                                        : ctg_missing_frame();
    return due >= 0;
}

ctg_envelopes *ctg_envelopes_new(const ctg_pulse_profile *profile, bool live, ctg_error *error) {
    ctg_envelopes *enveloper = ctg_allocate(1, sizeof *enveloper, error);
    if (!enveloper)
        return NULL;
    double width = profile->smoothing_s * CTG_FRAME_HZ;
    enveloper->reach = (int64_t)fmin(ceil(3 * width), MAX_SMOOTHING_REACH);
    for (int64_t i = -enveloper->reach; i <= enveloper->reach; i++)
        enveloper->taps[i + enveloper->reach] =
            (float)(exp(-0.5 * pow((double)i / width, 2)) / (width * sqrt(2 * M_PI)));

    double ahead_s = live ? LIVE_AHEAD_S : LEVEL_SPAN_S / 2;
    if (ctg_frame_history_init(&enveloper->power, 2 * enveloper->reach + 1, error) &&
        init_mean(&enveloper->level, LEVEL_SPAN_S, ahead_s, error) &&
        init_mean(&enveloper->trend, TREND_SPAN_S, TREND_SPAN_S / 2, error) &&
        init_mean(&enveloper->variance, LEVEL_SPAN_S, ahead_s, error))
        return enveloper;
    ctg_envelopes_free(enveloper);
    return NULL;
}

void ctg_envelopes_free(ctg_envelopes *enveloper) {
    if (!enveloper)
        return;
    ctg_frame_history_clear(&enveloper->power);
    clear_mean(&enveloper->level);
    clear_mean(&enveloper->trend);
    clear_mean(&enveloper->variance);
    free(enveloper);
}

static CTG_INLINED bool smooth(ctg_envelopes *enveloper, ctg_frame *frame) {
    int64_t due = enveloper->power.ring.count - enveloper->reach;
    ctg_frame_history_add(&enveloper->power, frame);
    const ctg_frame *around = ctg_frame_history_at(&enveloper->power, due - enveloper->reach);
    ctg_frame sum = {{0}};
    for (int64_t i = 0; i <= 2 * enveloper->reach; i++)
#pragma GCC unroll 1 /* Unrolled, it would not be vectorised. */
        for (size_t b = 0; b < CTG_BANDS; b++)
            sum.band[b] += enveloper->taps[i] * around[i].band[b];
    *frame = ctg_frame_history_has(&enveloper->power, due) ? sum : ctg_missing_frame();
    return due >= 0;
}

/* The background is the geometric mean, which a knock hardly moves. */
static CTG_INLINED bool compress(ctg_envelopes *enveloper, ctg_frame *frame) {
    ctg_frame level;
#pragma GCC unroll 1
    for (size_t b = 0; b < CTG_BANDS; b++)
        level.band[b] = ctg_fast_log(frame->band[b] + FLT_MIN);
    if (!step_mean(&enveloper->level, frame, &level))
        return false;
    if (ctg_frame_is_missing(frame))
        return true;
#pragma GCC unroll 1
    for (size_t b = 0; b < CTG_BANDS; b++) {
        float inverse =
            ctg_fast_exp(ctg_lesser(ctg_greater(-level.band[b], -MAX_EXPONENT), MAX_EXPONENT));
        frame->band[b] = ctg_fast_log(1 + ctg_lesser(frame->band[b] * inverse / KNEE, FLT_MAX));
    }
    return true;
}

static CTG_INLINED bool remove_trend(ctg_envelopes *enveloper, ctg_frame *frame) {
    ctg_frame trend = *frame;
    if (!step_mean(&enveloper->trend, frame, &trend))
        return false;
    for (size_t b = 0; b < CTG_BANDS; b++)
        frame->band[b] -= trend.band[b];
    return true;
}

static CTG_INLINED bool normalise(ctg_envelopes *enveloper, ctg_frame *frame) {
    ctg_frame variance;
    for (size_t b = 0; b < CTG_BANDS; b++)
        variance.band[b] = frame->band[b] * frame->band[b];
    if (!step_mean(&enveloper->variance, frame, &variance))
        return false;
    for (size_t b = 0; b < CTG_BANDS; b++) {
        float value = frame->band[b] / sqrtf(variance.band[b] + MIN_VARIANCE);
        value = value > MAX_DEVIATIONS ? MAX_DEVIATIONS : value;
        frame->band[b] = value < -MAX_DEVIATIONS ? -MAX_DEVIATIONS : value;
    }
    return true;
}

CTG_VECTORISED static bool run_stages(ctg_envelopes *enveloper, ctg_frame *frame) {
    return smooth(enveloper, frame) && compress(enveloper, frame) &&
           remove_trend(enveloper, frame) && normalise(enveloper, frame);
}

bool ctg_envelopes_step(ctg_envelopes *enveloper, ctg_frame *frame) {
    return run_stages(enveloper, frame);
}
