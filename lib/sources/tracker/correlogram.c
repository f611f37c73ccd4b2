/*
 * Short-time autocorrelation of each band's envelope, summed over the bands with weights that
 * follow how periodic each has been (a summary correlogram). The constants were set on simulated
 * Doppler and nine real clips.
 */
#include "sources/tracker/correlogram.h"

#include "dsp/vector.h"

enum {
    ROW_STEPS = CTG_STEPS_PER_ROW,
    PARTS = 3,
    LIVE_REACH = CTG_LAG_HZ * 3 / 10,
    FIRST_HEART_LAG = CTG_LAG_HZ / 5, /* Below this a burst correlates with itself. */
};

/* What each row adds to the running figures behind the weights and the band correlation. */
static const float WEIGHT_UPDATE = 0.08F;
static const float COVARIANCE_UPDATE = 0.2F;
/* A band that repeats only slowly may carry the mother's pulse, and yields to one that does not. */
static const float SLOW_SHARE = 0.4F;
/* Keeps the weights even until some band stands out. */
static const float BASE_WEIGHT = 0.02F;
/* Keeps running figures from decaying into slow subnormal numbers during silence. */
static const float TINY = 1e-12F;

struct ctg_correlator {
    size_t lag_count;
    int64_t reach;    /* How many steps a pair of frames may lie ahead of its row. */
    int64_t slow_lag; /* Where the usual rates end. */
    int64_t frames_taken, next_row;
    ctg_frame pending;       /* The part of the next step that has arrived. */
    ctg_frame_history steps; /* The envelopes at CTG_LAG_HZ. */
    ctg_frame *running;      /* Each band's recent correlation, by lag. */
    ctg_frame peak;          /* Its highest value. */
    ctg_frame covariance[CTG_BANDS];
};

ctg_correlator *ctg_correlator_new(const ctg_pulse_profile *profile, size_t lag_count, bool live,
                                   int64_t kept_steps, ctg_error *error) {
    ctg_correlator *correlator = ctg_allocate(1, sizeof *correlator, error);
    if (!correlator)
        return NULL;
    correlator->lag_count = lag_count;
    correlator->slow_lag = lround(60 * CTG_LAG_HZ / profile->usual_min_bpm);
    correlator->reach = live ? LIVE_REACH : (int64_t)lag_count / 2;
    correlator->running = ctg_allocate(lag_count, sizeof(ctg_frame), error);
    int64_t length = 2 * (int64_t)lag_count + LIVE_REACH + ROW_STEPS + kept_steps;
    if (correlator->running && ctg_frame_history_init(&correlator->steps, length, error))
        return correlator;
    ctg_correlator_free(correlator);
    return NULL;
}

void ctg_correlator_free(ctg_correlator *correlator) {
    if (!correlator)
        return;
    ctg_frame_history_clear(&correlator->steps);
    free(correlator->running);
    free(correlator);
}

/* Halves the rate through the window (1, 2, 1) / 4. */
static void take_frame(ctg_correlator *correlator, const ctg_frame *frame) {
    ctg_frame next = ctg_frame_is_missing(frame) ? (ctg_frame){{0}} : *frame;
    bool centre = correlator->frames_taken++ % 2 == 0;
    for (size_t b = 0; b < CTG_BANDS; b++) {
        next.band[b] *= centre ? 0.5F : 0.25F;
        correlator->pending.band[b] += next.band[b];
    }
    if (!centre) {
        ctg_frame_history_add(&correlator->steps, &correlator->pending);
        correlator->pending = next;
    }
}

/* Weights that sum to 1. They come from earlier rows, so that noise cannot vote for itself. */
static ctg_frame band_weights(const ctg_correlator *correlator) {
    ctg_frame weights;
    float total = 0;
    for (size_t b = 0; b < CTG_BANDS; b++) {
        float peak = correlator->peak.band[b];
        float variance = correlator->covariance[b].band[b];
        weights.band[b] = peak * peak + BASE_WEIGHT * variance;
        total += weights.band[b];
    }
    for (size_t b = 0; b < CTG_BANDS; b++)
        weights.band[b] /= total;
    return weights;
}

static void update_covariance(ctg_correlator *correlator) {
    const ctg_frame_history *steps = &correlator->steps;
    const ctg_frame *newest = ctg_frame_history_at(steps, steps->ring.count - ROW_STEPS);
    for (size_t a = 0; a < CTG_BANDS; a++) {
        ctg_frame sum = {{0}};
        for (size_t i = 0; i < ROW_STEPS; i++)
            for (size_t b = 0; b < CTG_BANDS; b++)
                sum.band[b] += newest[i].band[a] * newest[i].band[b];
        float *running = correlator->covariance[a].band;
        for (size_t b = 0; b < CTG_BANDS; b++)
            running[b] += COVARIANCE_UPDATE * (sum.band[b] / ROW_STEPS - running[b]);
        for (size_t b = 0; b < CTG_BANDS; b++)
            running[b] += TINY;
    }
}

/* By Bartlett's formula, the spread of a weighted sum of correlations against that of one. */
static float band_correlation(const ctg_frame *covariance, const ctg_frame *weights) {
    float sum = 0;
    for (size_t a = 0; a < CTG_BANDS; a++)
        for (size_t b = 0; b < CTG_BANDS; b++) {
            float shared = covariance[a].band[b] * covariance[a].band[b] /
                           (covariance[a].band[a] * covariance[b].band[b]);
            sum += weights->band[a] * weights->band[b] * shared;
        }
    return sqrtf(sum);
}

/* Pairs of frames straddle the row, so that the result has no delay at any lag. */
CTG_VECTORISED static void correlate_row(ctg_correlator *correlator, int64_t first,
                                         ctg_frame weights, float *restrict correlation) {
    ctg_frame peak = {{0}};
    for (int64_t lag = 0; lag < (int64_t)correlator->lag_count; lag++) {
        int64_t lead = lag / 2 < correlator->reach ? lag / 2 : correlator->reach;
        const ctg_frame *late = ctg_frame_history_at(&correlator->steps, first + lead);
        const ctg_frame *early = ctg_frame_history_at(&correlator->steps, first + lead - lag);
        /* Several partial sums, so that an addition need not wait for the one before. */
        ctg_frame parts[PARTS] = {{{0}}}, sum = {{0}};
#pragma GCC unroll 25
        for (size_t i = 0; i < ROW_STEPS; i++)
#pragma GCC unroll 1 /* Unrolled, it would not be vectorised. */
            for (size_t b = 0; b < CTG_BANDS; b++)
                parts[i % PARTS].band[b] += late[i].band[b] * early[i].band[b];
        for (size_t p = 0; p < PARTS; p++)
#pragma GCC unroll 1
            for (size_t b = 0; b < CTG_BANDS; b++)
                sum.band[b] += parts[p].band[b];

        float *running = correlator->running[lag].band;
        float counts = lag < FIRST_HEART_LAG ? 0 : lag <= correlator->slow_lag ? 1 : SLOW_SHARE;
#pragma GCC unroll 1
        for (size_t b = 0; b < CTG_BANDS; b++) {
            running[b] += WEIGHT_UPDATE * (sum.band[b] / ROW_STEPS - running[b] + TINY);
            float height = counts * running[b];
            peak.band[b] = height > peak.band[b] ? height : peak.band[b];
        }
        float total = 0;
        for (size_t b = 0; b < CTG_BANDS; b++)
            total += weights.band[b] * sum.band[b];
        correlation[lag] = total / ROW_STEPS;
    }
    correlator->peak = peak;
}

const ctg_frame_history *ctg_correlator_envelopes(const ctg_correlator *correlator) {
    return &correlator->steps;
}

bool ctg_correlator_step(ctg_correlator *correlator, const ctg_frame *frame, ctg_correlogram *row) {
    take_frame(correlator, frame);
    int64_t first = correlator->next_row * ROW_STEPS - ROW_STEPS / 2;
    if (correlator->steps.ring.count < first + ROW_STEPS + correlator->reach)
        return false;
    correlator->next_row++;
    update_covariance(correlator);
    ctg_frame weights = band_weights(correlator);
    row->band_correlation = band_correlation(correlator->covariance, &weights);
    correlate_row(correlator, first, weights, row->correlation);
    return true;
}
