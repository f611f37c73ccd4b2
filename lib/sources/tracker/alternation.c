/*
 * A heart makes two bursts a beat, such as the first and second heart sounds. At 70 to 100 bpm they
 * lie almost evenly, and pass for beats at twice the rate. But they still differ a little in
 * timing, shape and spectrum, so that each is more like the next but one than like the next. Here a
 * burst is cut from the envelopes and matched, by normalised cross-correlation, with those before
 * it.
 */
#include "sources/tracker/alternation.h"

#include "dsp/stats.h"
#include "sources/tracker/correlogram.h"
#include "sources/tracker/cross_products.h"

enum { BURSTS = 4, FAR_PERIODS = 8, MAX_LAGS = CTG_ALTERNATION_MAX_PERIOD / 2 + 6 };

/* In periods: where an earlier burst is sought, and where a second burst of the same beat is. */
static const double SEARCH_SHARE = 0.22;
static const double INNER_LAG = 0.45, INNER_SHARE = 0.12;
/* Differences well below these count as none, and those well above count alike. */
static const double INTERVAL_SCALE = 0.04;
static const double CORRELATION_SCALE = 0.1;
static const float MIN_ENERGY = 1e-3F;

/* One period of the envelopes around a burst, under a parabolic window. */
typedef struct {
    ctg_frame shape[CTG_ALTERNATION_MAX_PERIOD + 2];
    float window[CTG_ALTERNATION_MAX_PERIOD + 2];
    int64_t centre, reach;
    float energy;
} burst_template;

typedef struct {
    double lag, correlation; /* Of the best match. */
    double on_time;          /* The correlation at the lag that was expected. */
} match;

/* Each band's mean over the quarter period around `centre`. */
static ctg_frame band_levels(const ctg_frame_history *envelopes, int64_t centre, double period) {
    int64_t reach = llround(period / 8);
    const ctg_frame *steps = ctg_frame_history_at(envelopes, centre - reach);
    ctg_frame levels = {{0}};
    for (int64_t i = 0; i <= 2 * reach; i++)
        for (size_t b = 0; b < CTG_BANDS; b++)
            levels.band[b] += steps[i].band[b];
    for (size_t b = 0; b < CTG_BANDS; b++)
        levels.band[b] /= (float)(2 * reach + 1);
    return levels;
}

static double loudness(const ctg_frame *levels) {
    float sum = 0;
    for (size_t b = 0; b < CTG_BANDS; b++)
        sum += levels->band[b];
    return sum / CTG_BANDS;
}

static double spectral_distance(const ctg_frame *a, const ctg_frame *b) {
    double offset = loudness(a) - loudness(b), squares = 0;
    for (size_t i = 0; i < CTG_BANDS; i++) {
        double difference = a->band[i] - b->band[i] - offset;
        squares += difference * difference;
    }
    return sqrt(squares / CTG_BANDS);
}

static int64_t loudest_step(const ctg_frame_history *envelopes, int64_t step, double period) {
    int64_t loudest = step, reach = (int64_t)(period / 2);
    double most = -INFINITY;
    for (int64_t at = step - reach; at <= step + reach; at++) {
        ctg_frame levels = band_levels(envelopes, at, period);
        double here = loudness(&levels);
        if (here > most) {
            most = here;
            loudest = at;
        }
    }
    return loudest;
}

static void cut_template(const ctg_frame_history *envelopes, int64_t centre, double period,
                         burst_template *cut) {
    cut->centre = centre;
    cut->reach = llround(period / 2);
    cut->energy = 0;
    const ctg_frame *steps = ctg_frame_history_at(envelopes, centre - cut->reach);
    for (int64_t i = 0; i <= 2 * cut->reach; i++) {
        float place = (float)(i - cut->reach) / (float)(cut->reach + 1);
        cut->window[i] = 1 - place * place;
        for (size_t b = 0; b < CTG_BANDS; b++) {
            cut->shape[i].band[b] = cut->window[i] * steps[i].band[b];
            cut->energy += cut->shape[i].band[b] * steps[i].band[b];
        }
    }
}

/* NaN where there is no signal. */
static float correlate(const burst_template *burst, const ctg_frame_history *envelopes,
                       int64_t lag) {
    ctg_products sums = ctg_weighted_products(
        burst->shape, burst->window,
        ctg_frame_history_at(envelopes, burst->centre - lag - burst->reach), 2 * burst->reach + 1);
    return sums.energy > MIN_ENERGY ? (float)(sums.product / sqrt(sums.energy * burst->energy))
                                    : NAN;
}

static match find_match(const burst_template *burst, const ctg_frame_history *envelopes, double lag,
                        double slack) {
    /* Two more lags at each end serve the interpolation. */
    int64_t first = llround(lag - slack) - 2, count = llround(lag + slack) + 3 - first, top = 2;
    float heights[MAX_LAGS] = {0};
    for (int64_t i = 0; i < count; i++)
        heights[i] = correlate(burst, envelopes, first + i);
    for (int64_t i = 2; i < count - 2; i++)
        top = heights[i] > heights[top] ? i : top;
    double peak = (double)top + ctg_peak_offset(heights[top - 1], heights[top], heights[top + 1]);
    if (isnan(peak))
        return (match){lag, NAN, NAN};
    return (match){(double)first + peak, ctg_correlation_at(heights, (float)peak),
                   ctg_correlation_at(heights, (float)(lag - (double)first))};
}

/* Above 0 if the middle one of three correlations stands out. */
static float rise(double first, double second, double third) {
    return (float)tanh((second - (first + third) / 2) / CORRELATION_SCALE);
}

static float interval_cue(const match *matches, double period) {
    double a = matches[1].lag, b = matches[2].lag - matches[1].lag;
    double c = matches[3].lag - matches[2].lag, least = INTERVAL_SCALE * period;
    return (float)log((fabs(a - b) + fabs(b - c) + least) / (2 * fabs(a - c) + least));
}

/* NaN if the signal does not reach that far back. */
static float lasting_cue(const burst_template *burst, const ctg_frame_history *envelopes,
                         double period) {
    double heights[3];
    for (int k = 0; k < 3; k++) {
        double lag = (FAR_PERIODS - 1 + k) * period;
        heights[k] = find_match(burst, envelopes, lag, SEARCH_SHARE * period).correlation;
    }
    return rise(heights[0], heights[1], heights[2]);
}

bool ctg_measure_alternation(const ctg_frame_history *envelopes, int64_t step, double period,
                             float cues[CTG_CUES]) {
    if (!(period <= CTG_ALTERNATION_MAX_PERIOD))
        return false;
    burst_template burst = {0};
    cut_template(envelopes, loudest_step(envelopes, step, period), period, &burst);
    if (burst.energy <= MIN_ENERGY)
        return false;
    match matches[BURSTS] = {{0}};
    for (int k = 1; k < BURSTS; k++)
        matches[k] = find_match(&burst, envelopes, k * period, SEARCH_SHARE * period);
    ctg_frame levels[3];
    double loud[3];
    for (int k = 0; k < 3; k++) {
        levels[k] = band_levels(envelopes, burst.centre - llround(matches[k].lag), period);
        loud[k] = loudness(&levels[k]);
    }
    cues[CTG_CUE_INTERVALS] = interval_cue(matches, period);
    cues[CTG_CUE_CYCLE] = rise(matches[1].on_time, matches[2].on_time, matches[3].on_time);
    cues[CTG_CUE_SHAPE] =
        rise(matches[1].correlation, matches[2].correlation, matches[3].correlation);
    float lasting = lasting_cue(&burst, envelopes, period);
    cues[CTG_CUE_LASTING] = isnan(lasting) ? cues[CTG_CUE_SHAPE] : lasting;
    cues[CTG_CUE_LOUDNESS] =
        (float)(fabs(loud[0] - loud[1]) + fabs(loud[1] - loud[2]) - 2 * fabs(loud[0] - loud[2]));
    cues[CTG_CUE_SPECTRUM] = (float)(spectral_distance(&levels[0], &levels[1]) +
                                     spectral_distance(&levels[1], &levels[2]) -
                                     2 * spectral_distance(&levels[0], &levels[2]));
    cues[CTG_CUE_INNER] =
        (float)find_match(&burst, envelopes, INNER_LAG * period, INNER_SHARE * period).correlation;
    cues[CTG_CUE_MATCH] = (float)matches[2].correlation;
    return !isnan(cues[CTG_CUE_CYCLE] + cues[CTG_CUE_SHAPE] + cues[CTG_CUE_INNER]);
}
