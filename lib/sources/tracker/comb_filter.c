/*
 * A comb filter with feedback. The average is the envelopes averaged over the same moment of
 * earlier beats. Each block is predicted by the average about one period before it, at the lag that
 * fits best, so the comb follows the rhythm from beat to beat without marking any. The constants
 * were set on simulation, as no real recording of both hearts was at hand.
 */
#include "sources/tracker/comb_filter.h"

#include "dsp/vector.h"

enum { BLOCK = CTG_COMB_BLOCK };

static const double AVERAGED_BEATS = 20;
static const double HOLD_S = 3;
/* The lag is sought this share of the period either way, and loses fit for straying. */
static const double LAG_SLACK = 0.1;
static const double DEVIATION_PENALTY = 5;
/* A loud burst hides the other heart and leaves only its own noise, so it is muted as well. */
static const float MUTING = 1.0F;
static const float VARIANCE_UPDATE = 1.0F / (2 * CTG_FRAME_HZ);
/* Keeps a band that held nothing else from being amplified without bound. */
static const float NOISE_FLOOR = 0.02F;

struct ctg_comb_filter {
    ctg_frame_history average;
    double period;   /* NaN while there is no rhythm. */
    double averaged; /* How many beats the average holds. */
    int held_frames;
    ctg_frame variance;
};

ctg_comb_filter *ctg_comb_filter_new(ctg_error *error) {
    ctg_comb_filter *comb = ctg_allocate(1, sizeof *comb, error);
    if (!comb)
        return NULL;
    comb->period = NAN;
    if (ctg_frame_history_init(&comb->average, 3 * (int64_t)CTG_COMB_MAX_PERIOD, error))
        return comb;
    ctg_comb_filter_free(comb);
    return NULL;
}

void ctg_comb_filter_free(ctg_comb_filter *comb) {
    if (!comb)
        return;
    ctg_frame_history_clear(&comb->average);
    free(comb);
}

static void follow_period(ctg_comb_filter *comb, double period) {
    if (isnan(period)) {
        if (comb->held_frames < HOLD_S * CTG_FRAME_HZ)
            comb->held_frames += BLOCK;
        else
            comb->period = NAN;
        return;
    }
    if (!(fabs(period / comb->period - 1) < 2 * LAG_SLACK)) {
        comb->averaged = 1;
        for (size_t b = 0; b < CTG_BANDS; b++)
            comb->variance.band[b] = 1;
    }
    comb->period = period;
    comb->held_frames = 0;
    comb->averaged = fmin(comb->averaged + BLOCK / period, AVERAGED_BEATS);
}

CTG_VECTORISED static double correlation(const ctg_frame *frame, const ctg_frame *average,
                                         int64_t count) {
    ctg_frame products = {{0}}, squares = {{0}};
    for (int64_t i = 0; i < count; i++)
#pragma GCC unroll 1 /* Unrolled, it would not be vectorised. */
        for (size_t b = 0; b < CTG_BANDS; b++) {
            products.band[b] += frame[i].band[b] * average[i].band[b];
            squares.band[b] += average[i].band[b] * average[i].band[b];
        }
    double product = 0, energy = 0;
    for (size_t b = 0; b < CTG_BANDS; b++) {
        product += products.band[b];
        energy += squares.band[b];
    }
    return energy > 0 ? product / sqrt(energy * (double)count * CTG_BANDS) : 0;
}

static int64_t best_lag(const ctg_comb_filter *comb, const ctg_frame_history *envelopes) {
    double period = comb->period, best_fit = -INFINITY;
    int64_t length = llround(period), best = llround(period);
    int64_t end = comb->average.ring.count + (BLOCK + length) / 2;
    int64_t first = (end < envelopes->ring.count ? end : envelopes->ring.count) - length;
    for (int64_t lag = llround(period * (1 - LAG_SLACK)); lag <= llround(period * (1 + LAG_SLACK));
         lag++) {
        double deviation = (double)lag / period - 1;
        double fit = correlation(ctg_frame_history_at(envelopes, first),
                                 ctg_frame_history_at(&comb->average, first - lag), length) -
                     DEVIATION_PENALTY * deviation * deviation;
        if (fit > best_fit) {
            best_fit = fit;
            best = lag;
        }
    }
    return best;
}

/* Moves `average` towards `frame`, and leaves in `frame` what the average did not predict. */
static void cancel_frame(ctg_comb_filter *comb, ctg_frame *frame, ctg_frame *average) {
    float share = (float)(1 / floor(comb->averaged));
    for (size_t b = 0; b < CTG_BANDS; b++) {
        float deviation = frame->band[b] - average->band[b];
        float excess = average->band[b] > 0 ? average->band[b] : 0;
        float muted = deviation / (1 + MUTING * excess * excess);
        float *variance = &comb->variance.band[b];
        *variance += VARIANCE_UPDATE * (muted * muted + NOISE_FLOOR - *variance);
        frame->band[b] = muted / sqrtf(*variance);
        average->band[b] += share * deviation;
    }
}

void ctg_comb_filter_step(ctg_comb_filter *comb, const ctg_frame_history *envelopes, double period,
                          ctg_frame_history *residual) {
    follow_period(comb, period);
    int64_t lag = isnan(comb->period) ? 0 : best_lag(comb, envelopes);
    for (int i = 0; i < BLOCK; i++) {
        int64_t index = comb->average.ring.count;
        ctg_frame frame = ctg_frame_history_frame(envelopes, index);
        ctg_frame average =
            lag ? *ctg_frame_history_at(&comb->average, index - lag) : (ctg_frame){{0}};
        if (lag && !ctg_frame_is_missing(&frame))
            cancel_frame(comb, &frame, &average);
        ctg_frame_history_add(&comb->average, &average);
        ctg_frame_history_add(residual, &frame);
    }
}
