/*
 * A comb filter with feedback. The echo is the envelopes averaged over the same moment of earlier
 * beats. Each block is foretold by the echo about one period before it, at the lag that fits best,
 * so the comb follows the rhythm from beat to beat without marking any.
 */
#include "sources/tracker/canceller.h"

#include "dsp/vector.h"

enum { BLOCK = CTG_CANCELLER_BLOCK };

static const double ECHO_BEATS = 20;
static const double COASTING_S = 3;
/* The lag is sought this share of the period either way, and loses fit for straying. */
static const double LAG_SLACK = 0.1;
static const double STRAYING_COST = 5;
/* A loud burst hides the other heart and leaves only its own noise, so it is muted as well. */
static const float MUTING = 1.0F;
static const float VARIANCE_UPDATE = 1.0F / (2 * CTG_FRAME_HZ);
/* Keeps a band that held nothing else from being amplified without bound. */
static const float NOISE_FLOOR = 0.02F;

struct ctg_canceller {
    ctg_frame_history echo;
    double period;   /* NaN while there is no rhythm. */
    double averaged; /* How many beats the echo holds. */
    int coasted_frames;
    ctg_frame variance;
};

ctg_canceller *ctg_canceller_new(ctg_error *error) {
    ctg_canceller *canceller = ctg_allocate(1, sizeof *canceller, error);
    if (!canceller)
        return NULL;
    canceller->period = NAN;
    if (ctg_frame_history_init(&canceller->echo, 3 * (int64_t)CTG_CANCELLER_MAX_PERIOD, error))
        return canceller;
    ctg_canceller_free(canceller);
    return NULL;
}

void ctg_canceller_free(ctg_canceller *canceller) {
    if (!canceller)
        return;
    ctg_frame_history_clear(&canceller->echo);
    free(canceller);
}

static void follow_period(ctg_canceller *canceller, double period) {
    if (isnan(period)) {
        if (canceller->coasted_frames < COASTING_S * CTG_FRAME_HZ)
            canceller->coasted_frames += BLOCK;
        else
            canceller->period = NAN;
        return;
    }
    if (!(fabs(period / canceller->period - 1) < 2 * LAG_SLACK)) {
        canceller->averaged = 1;
        for (size_t b = 0; b < CTG_BANDS; b++)
            canceller->variance.band[b] = 1;
    }
    canceller->period = period;
    canceller->coasted_frames = 0;
    canceller->averaged = fmin(canceller->averaged + BLOCK / period, ECHO_BEATS);
}

CTG_VECTORISED static double correlation(const ctg_frame *heard, const ctg_frame *echo,
                                         int64_t count) {
    ctg_frame products = {{0}}, squares = {{0}};
    for (int64_t i = 0; i < count; i++)
#pragma GCC unroll 1 /* Unrolled, it would not be vectorised. */
        for (size_t b = 0; b < CTG_BANDS; b++) {
            products.band[b] += heard[i].band[b] * echo[i].band[b];
            squares.band[b] += echo[i].band[b] * echo[i].band[b];
        }
    double product = 0, energy = 0;
    for (size_t b = 0; b < CTG_BANDS; b++) {
        product += products.band[b];
        energy += squares.band[b];
    }
    return energy > 0 ? product / sqrt(energy * (double)count * CTG_BANDS) : 0;
}

static int64_t best_lag(const ctg_canceller *canceller, const ctg_frame_history *envelopes) {
    double period = canceller->period, best_fit = -INFINITY;
    int64_t length = llround(period), best = llround(period);
    int64_t end = canceller->echo.count + (BLOCK + length) / 2;
    int64_t first = (end < envelopes->count ? end : envelopes->count) - length;
    for (int64_t lag = llround(period * (1 - LAG_SLACK)); lag <= llround(period * (1 + LAG_SLACK));
         lag++) {
        double strayed = (double)lag / period - 1;
        double fit = correlation(ctg_frame_history_at(envelopes, first),
                                 ctg_frame_history_at(&canceller->echo, first - lag), length) -
                     STRAYING_COST * strayed * strayed;
        if (fit > best_fit) {
            best_fit = fit;
            best = lag;
        }
    }
    return best;
}

/* Moves `echo` towards `heard`, and leaves in `heard` what the echo did not foretell. */
static void cancel_frame(ctg_canceller *canceller, ctg_frame *heard, ctg_frame *echo) {
    float share = (float)(1 / floor(canceller->averaged));
    for (size_t b = 0; b < CTG_BANDS; b++) {
        float surprise = heard->band[b] - echo->band[b];
        float excess = echo->band[b] > 0 ? echo->band[b] : 0;
        float rest = surprise / (1 + MUTING * excess * excess);
        float *variance = &canceller->variance.band[b];
        *variance += VARIANCE_UPDATE * (rest * rest + NOISE_FLOOR - *variance);
        heard->band[b] = rest / sqrtf(*variance);
        echo->band[b] += share * surprise;
    }
}

void ctg_canceller_step(ctg_canceller *canceller, const ctg_frame_history *envelopes, double period,
                        ctg_frame_history *rest) {
    follow_period(canceller, period);
    int64_t lag = isnan(canceller->period) ? 0 : best_lag(canceller, envelopes);
    for (int i = 0; i < BLOCK; i++) {
        int64_t index = canceller->echo.count;
        ctg_frame heard = ctg_frame_history_frame(envelopes, index);
        ctg_frame echo =
            lag ? *ctg_frame_history_at(&canceller->echo, index - lag) : (ctg_frame){{0}};
        if (lag && !ctg_frame_is_missing(&heard))
            cancel_frame(canceller, &heard, &echo);
        ctg_frame_history_add(&canceller->echo, &echo);
        ctg_frame_history_add(rest, &heard);
    }
}
