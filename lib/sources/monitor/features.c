/*
 * Features of a segment of heart rate, and of its context: exponentially weighted means,
 * correlations and histograms of the segments on one side. They are our own design, for the FHRMA
 * false-signal set (Boudet 2022). The scales and time constants are part of the trained model. Only
 * arithmetic and square roots are used, which give the same bits on every processor.
 */
#include "sources/monitor/features.h"

#include <math.h>

#include "ctg/trace.h"

/* Each is a sum over seconds, so that the length of the segments matters little. */
enum {
    TIME,
    RATED,
    LEVEL,
    STEP,
    REPEATS,
    TURNS,
    QUICK,
    QUICK_CURVATURE,
    SLOW,
    SLOW_CURVATURE,
    JUMPS,
    ODDS,
    FETAL,
    FETAL_LEVEL,
    FETAL_SQUARE,
    FETAL_STEP,
    FALSE_LEVEL,
    PAIRED,
    CLOSE,
    OFFSET,
    MOTHER,
    MOTHER_LEVEL,
    TOCO,
    TOCO_LEVEL,
    VARIANCE,
    MOTHER_VARIANCE,
    TOCO_VARIANCE,
    MOTHER_COVARIANCE,
    TOCO_COVARIANCE,
    SUM_COUNT
};
_Static_assert((int)SUM_COUNT == (int)CTG_CONTEXT_SUMS, "features.h must have room for each sum");

/* A jump of this size, or a gap of this length, halves the sums of a run. */
static const struct {
    float memory_s, jump_bpm, gap_s;
} RUNS[CTG_CONTEXT_RUNS] = {{15, 14, 8}, {600, 16, 15}, {150, 28, 60}};
static const float WINDOW_S[CTG_CONTEXT_WINDOWS] = {20, 120, 900};
static const float HISTOGRAM_S[CTG_CONTEXT_HISTOGRAMS] = {90, 900};

static const float BIN_BPM = 9, TYPICAL_BPM = 130;
static const float SAME_BPM = 5, NEAR_BPM = 10, FAR_BPM = 25;
/* Added to each decaying sum, which would otherwise reach slow subnormal numbers. */
static const float FLOOR = 1e-12f;

/* From -1 to 1, and a half at `scale`. */
static float softsign(float value, float scale) {
    return value / (fabsf(value) + scale);
}

/* From 1 at 0 down to 0, and a half at `scale`. */
static float lorentzian(float value, float scale) {
    return scale * scale / (value * value + scale * scale);
}

/* Shrunk towards 0 when there is little data. */
static float mean_of(float sum, float seconds) {
    return sum / (seconds + 0.1f);
}

/* How far a rate is above a mean level, or 0 without one. */
static float above(float bpm, float level_sum, float seconds) {
    return mean_of(bpm * seconds - level_sum, seconds);
}

/* A sigmoid of the log odds that the previous stage gave. */
static float p_false_of(const ctg_rate_segment *segment) {
    float odds = segment->log_odds;
    return 0.5f + 0.5f * odds / sqrtf(odds * odds + 2);
}

static float seconds_of(const ctg_rate_segment *segment) {
    return segment->rows / (float)CTG_TRACE_HZ;
}

static float decay_factor(const ctg_rate_segment *segment, float memory_s) {
    return memory_s / (memory_s + seconds_of(segment));
}

void ctg_segment_features(const ctg_rate_segment *segment, float *features) {
    float paired = segment->paired_s > 0 ? 1 : 0;
    *features++ = (segment->mean_bpm - TYPICAL_BPM) / 100;
    *features++ = softsign(segment->mean_bpm - TYPICAL_BPM, FAR_BPM);
    *features++ = softsign(segment->rated_s, 2);
    *features++ = softsign(segment->step_bpm, 1);
    *features++ = segment->repeats;
    *features++ = softsign(segment->range_bpm, NEAR_BPM);
    *features++ = softsign(segment->last_bpm - segment->first_bpm, NEAR_BPM);
    *features++ = paired;
    *features++ = softsign(segment->offset_bpm, FAR_BPM);
    *features++ = paired * lorentzian(segment->offset_bpm, SAME_BPM);
    *features++ = paired * lorentzian(segment->distance_bpm, NEAR_BPM);
    *features++ = paired * lorentzian(segment->mean_bpm - 2 * segment->mother_bpm, NEAR_BPM);
    *features++ = p_false_of(segment);
    *features = softsign(segment->log_odds, 5);
}

/* Terms for the correlation of the rate with the mother's, and with toco, which hers follows. */
static void add_covariances(const ctg_rate_context *context, const ctg_rate_segment *segment,
                            float *terms) {
    const float *run = context->runs[0].sums, *window = context->windows[0];
    float deviation = softsign(above(segment->mean_bpm, run[LEVEL], run[RATED]), NEAR_BPM);
    float mother =
        softsign(above(segment->mother_bpm, window[MOTHER_LEVEL], window[MOTHER]), NEAR_BPM);
    float toco = softsign(above(segment->toco, window[TOCO_LEVEL], window[TOCO]), 10);
    float with_toco_s = segment->toco_s > 0 ? segment->rated_s : 0;
    terms[VARIANCE] = segment->rated_s * deviation * deviation;
    terms[MOTHER_VARIANCE] = segment->paired_s * mother * mother;
    terms[TOCO_VARIANCE] = with_toco_s * toco * toco;
    terms[MOTHER_COVARIANCE] = segment->paired_s * deviation * mother;
    terms[TOCO_COVARIANCE] = with_toco_s * deviation * toco;
}

static void find_terms(const ctg_rate_segment *segment, float jump_bpm, float *terms) {
    float rated_s = segment->rated_s, fetal_s = rated_s * (1 - p_false_of(segment));
    float step = softsign(segment->step_bpm, 1);
    terms[TIME] = seconds_of(segment);
    terms[RATED] = rated_s;
    terms[LEVEL] = rated_s * segment->mean_bpm;
    terms[STEP] = rated_s * step;
    terms[REPEATS] = rated_s * segment->repeats;
    terms[TURNS] = rated_s * segment->turns;
    terms[QUICK] = segment->quick.seconds;
    terms[QUICK_CURVATURE] = segment->quick.seconds * softsign(segment->quick.mean_bpm, 1);
    terms[SLOW] = segment->slow.seconds;
    terms[SLOW_CURVATURE] = segment->slow.seconds * softsign(segment->slow.mean_bpm, 2);
    terms[JUMPS] = 1 - lorentzian(jump_bpm, FAR_BPM);
    terms[ODDS] = rated_s * softsign(segment->log_odds, 5);
    terms[FETAL] = fetal_s;
    terms[FETAL_LEVEL] = fetal_s * segment->mean_bpm;
    terms[FETAL_SQUARE] = fetal_s * segment->mean_bpm * segment->mean_bpm;
    terms[FETAL_STEP] = fetal_s * step;
    terms[FALSE_LEVEL] = (rated_s - fetal_s) * segment->mean_bpm;
    terms[PAIRED] = segment->paired_s;
    terms[CLOSE] = segment->paired_s * lorentzian(segment->offset_bpm, SAME_BPM);
    terms[OFFSET] = segment->paired_s * softsign(segment->offset_bpm, FAR_BPM);
    terms[MOTHER] = segment->mother_s;
    terms[MOTHER_LEVEL] = segment->mother_s * segment->mother_bpm;
    terms[TOCO] = segment->toco_s;
    terms[TOCO_LEVEL] = segment->toco_s * segment->toco;
}

static void decay(float *values, size_t count, float kept) {
    for (size_t i = 0; i < count; i++)
        values[i] = values[i] * kept + FLOOR;
}

static void accumulate(float *restrict sums, float kept, const float *restrict terms) {
    for (size_t i = 0; i < SUM_COUNT; i++)
        sums[i] = sums[i] * kept + FLOOR + terms[i];
}

static void discount_runs(ctg_rate_context *context, float jump_bpm, float gap_s) {
    for (size_t c = 0; c < CTG_CONTEXT_RUNS; c++) {
        ctg_run_sums *run = &context->runs[c];
        /* Squared, so that the small steps of a true rate cost a long run next to nothing. */
        float jump = jump_bpm / RUNS[c].jump_bpm;
        float continuity = lorentzian(jump * jump, 1) * lorentzian(gap_s, RUNS[c].gap_s);
        decay(run->sums, SUM_COUNT, continuity);
        run->entry_jump += (1 - continuity) * (softsign(jump_bpm, FAR_BPM) - run->entry_jump);
        run->entry_p_false += (1 - continuity) * (context->edge_p_false - run->entry_p_false);
    }
}

/* A rate lies between two bins, and is shared by them. */
typedef struct {
    size_t bin;
    float upper_share;
} bin_place;

static bin_place place_of(float bpm) {
    float position = bpm / BIN_BPM;
    if (!(position < CTG_CONTEXT_BINS - 2))
        position = CTG_CONTEXT_BINS - 2;
    int bin = (int)position;
    return (bin_place){(size_t)bin, position - (float)bin};
}

static void add_at(float *bins, bin_place place, float seconds) {
    bins[place.bin] += seconds * (1 - place.upper_share);
    bins[place.bin + 1] += seconds * place.upper_share;
}

static float seconds_at(const float *bins, bin_place place) {
    return bins[place.bin] * (1 - place.upper_share) + bins[place.bin + 1] * place.upper_share;
}

static void add_to_histogram(ctg_rate_histogram *histogram, const ctg_rate_segment *segment,
                             float fetal_s, float kept) {
    decay(histogram->fetal_s, CTG_CONTEXT_BINS, kept);
    decay(histogram->false_s, CTG_CONTEXT_BINS, kept);
    decay(histogram->mother_s, CTG_CONTEXT_BINS, kept);
    add_at(histogram->fetal_s, place_of(segment->mean_bpm), fetal_s);
    add_at(histogram->false_s, place_of(segment->mean_bpm), segment->rated_s - fetal_s);
    add_at(histogram->mother_s, place_of(segment->mother_bpm), segment->mother_s);
}

static float *describe_last(ctg_last_rate last, float bpm, float *features) {
    float known = last.bpm > 0 ? 1 : 0;
    *features++ = known * softsign(bpm - last.bpm, FAR_BPM);
    *features++ = known * lorentzian(bpm - last.bpm, NEAR_BPM);
    *features++ = known * (1 - softsign(last.age_s, 20));
    return features;
}

static float correlation(float products, float squares, float other_squares) {
    return products / (sqrtf(squares * other_squares) + 0.3f);
}

static float *describe_run(const ctg_run_sums *run, float bpm, float memory_s, float *features) {
    const float *sums = run->sums;
    float per_second = mean_of(1, sums[RATED]);
    *features++ = softsign(sums[RATED], memory_s / 8);
    *features++ = mean_of(sums[RATED], sums[TIME]);
    *features++ = softsign(above(bpm, sums[LEVEL], sums[RATED]), FAR_BPM);
    *features++ = sums[STEP] * per_second;
    *features++ = sums[REPEATS] * per_second;
    *features++ = sums[TURNS] * per_second * 2;
    *features++ = mean_of(sums[QUICK_CURVATURE], sums[QUICK]);
    *features++ = mean_of(sums[SLOW_CURVATURE], sums[SLOW]);
    *features++ = softsign(above(TYPICAL_BPM, sums[LEVEL], sums[RATED]), FAR_BPM);
    *features++ = sums[ODDS] * per_second;
    *features++ = sums[PAIRED] * per_second;
    *features++ = sums[CLOSE] / (sums[PAIRED] + 2);
    *features++ = sums[OFFSET] / (sums[PAIRED] + 2);
    *features++ = correlation(sums[MOTHER_COVARIANCE], sums[VARIANCE], sums[MOTHER_VARIANCE]);
    *features++ = correlation(sums[TOCO_COVARIANCE], sums[VARIANCE], sums[TOCO_VARIANCE]);
    *features++ = run->entry_jump;
    *features++ = run->entry_p_false;
    return features;
}

static float *describe_window(const float *sums, float bpm, float memory_s, float *features) {
    float fetal_bpm = sums[FETAL_LEVEL] / sums[FETAL], false_s = sums[RATED] - sums[FETAL];
    float variance = fabsf(sums[FETAL_SQUARE] / sums[FETAL] - fetal_bpm * fetal_bpm);
    *features++ = mean_of(sums[RATED], sums[TIME]);
    *features++ = softsign(mean_of(sums[JUMPS], sums[TIME]), 0.03f);
    *features++ = mean_of(false_s, sums[RATED]);
    *features++ = softsign(above(bpm, sums[FETAL_LEVEL], sums[FETAL]), FAR_BPM);
    *features++ = softsign(sqrtf(variance), NEAR_BPM);
    *features++ = mean_of(sums[FETAL_STEP], sums[FETAL]);
    *features++ = softsign(above(bpm, sums[FALSE_LEVEL], false_s), FAR_BPM);
    *features++ = softsign(sums[MOTHER], memory_s / 8);
    *features++ = softsign(above(bpm, sums[MOTHER_LEVEL], sums[MOTHER]), NEAR_BPM);
    *features++ = softsign(mean_of(sums[VARIANCE], sums[RATED]), 0.1f);
    return features;
}

static float *describe_histogram(const ctg_rate_histogram *histogram, float bpm, float memory_s,
                                 float *features) {
    bin_place same = place_of(bpm), half = place_of(bpm / 2), twice = place_of(bpm * 2);
    float scale_s = memory_s / 30;
    *features++ = softsign(seconds_at(histogram->fetal_s, same), scale_s);
    *features++ = softsign(seconds_at(histogram->false_s, same), scale_s);
    *features++ = softsign(seconds_at(histogram->mother_s, same), scale_s);
    *features++ = softsign(seconds_at(histogram->fetal_s, twice), scale_s);
    *features++ = softsign(seconds_at(histogram->fetal_s, half), scale_s);
    *features++ = softsign(seconds_at(histogram->false_s, half), scale_s);
    *features++ = softsign(seconds_at(histogram->mother_s, half), scale_s);
    return features;
}

static void describe(const ctg_rate_context *context, const ctg_rate_segment *segment,
                     float *features) {
    float bpm = segment->mean_bpm;
    *features++ = context->edge_p_false;
    features = describe_last(context->edge, segment->first_bpm, features);
    features = describe_last(context->fetal, bpm, features);
    features = describe_last(context->rejected, bpm, features);
    features = describe_last(context->mother, bpm, features);
    for (size_t c = 0; c < CTG_CONTEXT_RUNS; c++)
        features = describe_run(&context->runs[c], bpm, RUNS[c].memory_s, features);
    for (size_t w = 0; w < CTG_CONTEXT_WINDOWS; w++)
        features = describe_window(context->windows[w], bpm, WINDOW_S[w], features);
    for (size_t h = 0; h < CTG_CONTEXT_HISTOGRAMS; h++)
        features = describe_histogram(&context->histograms[h], bpm, HISTOGRAM_S[h], features);
}

static void remember(ctg_last_rate *last, const ctg_rate_segment *segment, bool has_rate,
                     float bpm) {
    *last = has_rate ? (ctg_last_rate){bpm, segment->tail_s}
                     : (ctg_last_rate){last->bpm, last->age_s + seconds_of(segment)};
}

void ctg_context_features(ctg_rate_context *context, const ctg_rate_segment *segment,
                          float *features) {
    bool rated = segment->rated_s > 0;
    float jump_bpm = rated && context->edge.bpm > 0 ? segment->first_bpm - context->edge.bpm : 0;
    context->edge.age_s += segment->lead_s;
    if (rated)
        discount_runs(context, jump_bpm, context->edge.age_s);

    float terms[SUM_COUNT];
    find_terms(segment, jump_bpm, terms);
    add_covariances(context, segment, terms);
    for (size_t c = 0; c < CTG_CONTEXT_RUNS; c++)
        accumulate(context->runs[c].sums, decay_factor(segment, RUNS[c].memory_s), terms);
    for (size_t w = 0; w < CTG_CONTEXT_WINDOWS; w++)
        accumulate(context->windows[w], decay_factor(segment, WINDOW_S[w]), terms);
    for (size_t h = 0; h < CTG_CONTEXT_HISTOGRAMS; h++)
        add_to_histogram(&context->histograms[h], segment, terms[FETAL],
                         decay_factor(segment, HISTOGRAM_S[h]));
    if (rated) {
        describe(context, segment, features);
        context->edge_p_false = p_false_of(segment) - 0.5f;
    }
    remember(&context->edge, segment, rated, segment->last_bpm);
    remember(&context->fetal, segment, rated && segment->log_odds < -1, segment->last_bpm);
    remember(&context->rejected, segment, rated && segment->log_odds > 1, segment->mean_bpm);
    remember(&context->mother, segment, segment->mother_s > 0, segment->mother_bpm);
}

static ctg_rate_segment mirrored(const ctg_rate_segment *segment) {
    ctg_rate_segment mirror = *segment;
    mirror.first_bpm = segment->last_bpm;
    mirror.last_bpm = segment->first_bpm;
    mirror.lead_s = segment->tail_s;
    mirror.tail_s = segment->lead_s;
    return mirror;
}

void ctg_future_features(const ctg_rate_segment *segments, size_t count, float *features) {
    ctg_rate_context context = {0};
    for (size_t i = count; i-- > 0;) {
        ctg_rate_segment segment = mirrored(&segments[i]);
        ctg_context_features(&context, &segment, features + i * CTG_CONTEXT_FEATURES);
    }
}
