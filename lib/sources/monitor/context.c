/*
 * Only arithmetic and square roots are used, which give the same bits on every processor. A belief
 * is the chance that a piece is false, from the previous round of judging.
 */
#include "sources/monitor/context.h"

#include <math.h>

#include "ctg/trace.h"

/* Each is a sum over seconds, so that the length of the pieces matters little. */
enum {
    TIME,
    RATED,
    LEVEL,
    STEP,
    REPEATS,
    TURNS,
    QUICK,
    QUICK_BEND,
    SLOW,
    SLOW_BEND,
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
    SWING,
    MOTHER_SWING,
    TOCO_SWING,
    WITH_MOTHER,
    WITH_TOCO,
    SUM_COUNT
};
_Static_assert((int)SUM_COUNT == (int)CTG_CONTEXT_SUMS, "context.h must have room for each sum");

/* A link holds by half at this jump, or at this gap. */
static const struct {
    float memory_s, jump_bpm, gap_s;
} CHAINS[CTG_CONTEXT_CHAINS] = {{15, 14, 8}, {600, 16, 15}, {150, 28, 60}};
static const float WINDOW_S[CTG_CONTEXT_WINDOWS] = {20, 120, 900};
static const float HISTOGRAM_S[CTG_CONTEXT_HISTOGRAMS] = {90, 900};

static const float BIN_BPM = 9, TYPICAL_BPM = 130;
static const float SAME_BPM = 5, NEAR_BPM = 10, FAR_BPM = 25;
/* Added to each fading sum, which would else sink into slow subnormal numbers. */
static const float FLOOR = 1e-12f;

/* From -1 to 1, and a half at `scale`. */
static float squash(float value, float scale) {
    return value / (fabsf(value) + scale);
}

/* From 1 at 0 down to 0, and a half at `scale`. */
static float nearness(float value, float scale) {
    return scale * scale / (value * value + scale * scale);
}

/* Tends to 0 with the evidence. */
static float mean_of(float sum, float seconds) {
    return sum / (seconds + 0.1f);
}

/* How far a rate is above a mean level, or 0 without one. */
static float above(float bpm, float level_sum, float seconds) {
    return mean_of(bpm * seconds - level_sum, seconds);
}

static float belief_of(const ctg_piece *piece) {
    float odds = piece->log_odds;
    return 0.5f + 0.5f * odds / sqrtf(odds * odds + 2);
}

static float seconds_of(const ctg_piece *piece) {
    return piece->rows / (float)CTG_TRACE_HZ;
}

static float kept_after(const ctg_piece *piece, float memory_s) {
    return memory_s / (memory_s + seconds_of(piece));
}

void ctg_describe_piece(const ctg_piece *piece, float *features) {
    float paired = piece->paired_s > 0 ? 1 : 0;
    *features++ = (piece->mean_bpm - TYPICAL_BPM) / 100;
    *features++ = squash(piece->mean_bpm - TYPICAL_BPM, FAR_BPM);
    *features++ = squash(piece->rated_s, 2);
    *features++ = squash(piece->step_bpm, 1);
    *features++ = piece->repeats;
    *features++ = squash(piece->range_bpm, NEAR_BPM);
    *features++ = squash(piece->last_bpm - piece->first_bpm, NEAR_BPM);
    *features++ = paired;
    *features++ = squash(piece->offset_bpm, FAR_BPM);
    *features++ = paired * nearness(piece->offset_bpm, SAME_BPM);
    *features++ = paired * nearness(piece->distance_bpm, NEAR_BPM);
    *features++ = paired * nearness(piece->mean_bpm - 2 * piece->mother_bpm, NEAR_BPM);
    *features++ = belief_of(piece);
    *features = squash(piece->log_odds, 5);
}

/* Whether the rate swings with the mother's, and up with contractions as hers does. */
static void add_swings(const ctg_context *context, const ctg_piece *piece, float *terms) {
    const float *chain = context->chains[0].sums, *window = context->windows[0];
    float swing = squash(above(piece->mean_bpm, chain[LEVEL], chain[RATED]), NEAR_BPM);
    float mother = squash(above(piece->mother_bpm, window[MOTHER_LEVEL], window[MOTHER]), NEAR_BPM);
    float toco = squash(above(piece->toco, window[TOCO_LEVEL], window[TOCO]), 10);
    float with_toco_s = piece->toco_s > 0 ? piece->rated_s : 0;
    terms[SWING] = piece->rated_s * swing * swing;
    terms[MOTHER_SWING] = piece->paired_s * mother * mother;
    terms[TOCO_SWING] = with_toco_s * toco * toco;
    terms[WITH_MOTHER] = piece->paired_s * swing * mother;
    terms[WITH_TOCO] = with_toco_s * swing * toco;
}

static void find_terms(const ctg_piece *piece, float jump_bpm, float *terms) {
    float rated_s = piece->rated_s, fetal_s = rated_s * (1 - belief_of(piece));
    float step = squash(piece->step_bpm, 1);
    terms[TIME] = seconds_of(piece);
    terms[RATED] = rated_s;
    terms[LEVEL] = rated_s * piece->mean_bpm;
    terms[STEP] = rated_s * step;
    terms[REPEATS] = rated_s * piece->repeats;
    terms[TURNS] = rated_s * piece->turns;
    terms[QUICK] = piece->quick.seconds;
    terms[QUICK_BEND] = piece->quick.seconds * squash(piece->quick.mean_bpm, 1);
    terms[SLOW] = piece->slow.seconds;
    terms[SLOW_BEND] = piece->slow.seconds * squash(piece->slow.mean_bpm, 2);
    terms[JUMPS] = 1 - nearness(jump_bpm, FAR_BPM);
    terms[ODDS] = rated_s * squash(piece->log_odds, 5);
    terms[FETAL] = fetal_s;
    terms[FETAL_LEVEL] = fetal_s * piece->mean_bpm;
    terms[FETAL_SQUARE] = fetal_s * piece->mean_bpm * piece->mean_bpm;
    terms[FETAL_STEP] = fetal_s * step;
    terms[FALSE_LEVEL] = (rated_s - fetal_s) * piece->mean_bpm;
    terms[PAIRED] = piece->paired_s;
    terms[CLOSE] = piece->paired_s * nearness(piece->offset_bpm, SAME_BPM);
    terms[OFFSET] = piece->paired_s * squash(piece->offset_bpm, FAR_BPM);
    terms[MOTHER] = piece->mother_s;
    terms[MOTHER_LEVEL] = piece->mother_s * piece->mother_bpm;
    terms[TOCO] = piece->toco_s;
    terms[TOCO_LEVEL] = piece->toco_s * piece->toco;
}

static void fade(float *values, size_t count, float kept) {
    for (size_t i = 0; i < count; i++)
        values[i] = values[i] * kept + FLOOR;
}

static void accumulate(float *restrict sums, float kept, const float *restrict terms) {
    for (size_t i = 0; i < SUM_COUNT; i++)
        sums[i] = sums[i] * kept + FLOOR + terms[i];
}

static void link_chains(ctg_context *context, float jump_bpm, float gap_s) {
    for (size_t c = 0; c < CTG_CONTEXT_CHAINS; c++) {
        ctg_chain *chain = &context->chains[c];
        /* Squared, so that the small steps of a true rate cost a long chain next to nothing. */
        float jump = jump_bpm / CHAINS[c].jump_bpm;
        float link = nearness(jump * jump, 1) * nearness(gap_s, CHAINS[c].gap_s);
        fade(chain->sums, SUM_COUNT, link);
        chain->entry_jump += (1 - link) * (squash(jump_bpm, FAR_BPM) - chain->entry_jump);
        chain->entry_belief += (1 - link) * (context->edge_belief - chain->entry_belief);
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

static void add_to_histogram(ctg_rate_histogram *histogram, const ctg_piece *piece, float fetal_s,
                             float kept) {
    fade(histogram->fetal_s, CTG_CONTEXT_BINS, kept);
    fade(histogram->false_s, CTG_CONTEXT_BINS, kept);
    fade(histogram->mother_s, CTG_CONTEXT_BINS, kept);
    add_at(histogram->fetal_s, place_of(piece->mean_bpm), fetal_s);
    add_at(histogram->false_s, place_of(piece->mean_bpm), piece->rated_s - fetal_s);
    add_at(histogram->mother_s, place_of(piece->mother_bpm), piece->mother_s);
}

static float *describe_last(ctg_last_rate last, float bpm, float *features) {
    float known = last.bpm > 0 ? 1 : 0;
    *features++ = known * squash(bpm - last.bpm, FAR_BPM);
    *features++ = known * nearness(bpm - last.bpm, NEAR_BPM);
    *features++ = known * (1 - squash(last.age_s, 20));
    return features;
}

static float correlation(float products, float squares, float other_squares) {
    return products / (sqrtf(squares * other_squares) + 0.3f);
}

static float *describe_chain(const ctg_chain *chain, float bpm, float memory_s, float *features) {
    const float *sums = chain->sums;
    float per_second = mean_of(1, sums[RATED]);
    *features++ = squash(sums[RATED], memory_s / 8);
    *features++ = mean_of(sums[RATED], sums[TIME]);
    *features++ = squash(above(bpm, sums[LEVEL], sums[RATED]), FAR_BPM);
    *features++ = sums[STEP] * per_second;
    *features++ = sums[REPEATS] * per_second;
    *features++ = sums[TURNS] * per_second * 2;
    *features++ = mean_of(sums[QUICK_BEND], sums[QUICK]);
    *features++ = mean_of(sums[SLOW_BEND], sums[SLOW]);
    *features++ = squash(above(TYPICAL_BPM, sums[LEVEL], sums[RATED]), FAR_BPM);
    *features++ = sums[ODDS] * per_second;
    *features++ = sums[PAIRED] * per_second;
    *features++ = sums[CLOSE] / (sums[PAIRED] + 2);
    *features++ = sums[OFFSET] / (sums[PAIRED] + 2);
    *features++ = correlation(sums[WITH_MOTHER], sums[SWING], sums[MOTHER_SWING]);
    *features++ = correlation(sums[WITH_TOCO], sums[SWING], sums[TOCO_SWING]);
    *features++ = chain->entry_jump;
    *features++ = chain->entry_belief;
    return features;
}

static float *describe_window(const float *sums, float bpm, float memory_s, float *features) {
    float fetal_bpm = sums[FETAL_LEVEL] / sums[FETAL], false_s = sums[RATED] - sums[FETAL];
    float variance = fabsf(sums[FETAL_SQUARE] / sums[FETAL] - fetal_bpm * fetal_bpm);
    *features++ = mean_of(sums[RATED], sums[TIME]);
    *features++ = squash(mean_of(sums[JUMPS], sums[TIME]), 0.03f);
    *features++ = mean_of(false_s, sums[RATED]);
    *features++ = squash(above(bpm, sums[FETAL_LEVEL], sums[FETAL]), FAR_BPM);
    *features++ = squash(sqrtf(variance), NEAR_BPM);
    *features++ = mean_of(sums[FETAL_STEP], sums[FETAL]);
    *features++ = squash(above(bpm, sums[FALSE_LEVEL], false_s), FAR_BPM);
    *features++ = squash(sums[MOTHER], memory_s / 8);
    *features++ = squash(above(bpm, sums[MOTHER_LEVEL], sums[MOTHER]), NEAR_BPM);
    *features++ = squash(mean_of(sums[SWING], sums[RATED]), 0.1f);
    return features;
}

static float *describe_histogram(const ctg_rate_histogram *histogram, float bpm, float memory_s,
                                 float *features) {
    bin_place same = place_of(bpm), half = place_of(bpm / 2), twice = place_of(bpm * 2);
    float scale_s = memory_s / 30;
    *features++ = squash(seconds_at(histogram->fetal_s, same), scale_s);
    *features++ = squash(seconds_at(histogram->false_s, same), scale_s);
    *features++ = squash(seconds_at(histogram->mother_s, same), scale_s);
    *features++ = squash(seconds_at(histogram->fetal_s, twice), scale_s);
    *features++ = squash(seconds_at(histogram->fetal_s, half), scale_s);
    *features++ = squash(seconds_at(histogram->false_s, half), scale_s);
    *features++ = squash(seconds_at(histogram->mother_s, half), scale_s);
    return features;
}

static void describe(const ctg_context *context, const ctg_piece *piece, float *features) {
    float bpm = piece->mean_bpm;
    *features++ = context->edge_belief;
    features = describe_last(context->edge, piece->first_bpm, features);
    features = describe_last(context->fetal, bpm, features);
    features = describe_last(context->rejected, bpm, features);
    features = describe_last(context->mother, bpm, features);
    for (size_t c = 0; c < CTG_CONTEXT_CHAINS; c++)
        features = describe_chain(&context->chains[c], bpm, CHAINS[c].memory_s, features);
    for (size_t w = 0; w < CTG_CONTEXT_WINDOWS; w++)
        features = describe_window(context->windows[w], bpm, WINDOW_S[w], features);
    for (size_t h = 0; h < CTG_CONTEXT_HISTOGRAMS; h++)
        features = describe_histogram(&context->histograms[h], bpm, HISTOGRAM_S[h], features);
}

static void remember(ctg_last_rate *last, const ctg_piece *piece, bool has_rate, float bpm) {
    *last = has_rate ? (ctg_last_rate){bpm, piece->tail_s}
                     : (ctg_last_rate){last->bpm, last->age_s + seconds_of(piece)};
}

void ctg_context_next(ctg_context *context, const ctg_piece *piece, float *features) {
    bool rated = piece->rated_s > 0;
    float jump_bpm = rated && context->edge.bpm > 0 ? piece->first_bpm - context->edge.bpm : 0;
    context->edge.age_s += piece->lead_s;
    if (rated)
        link_chains(context, jump_bpm, context->edge.age_s);

    float terms[SUM_COUNT];
    find_terms(piece, jump_bpm, terms);
    add_swings(context, piece, terms);
    for (size_t c = 0; c < CTG_CONTEXT_CHAINS; c++)
        accumulate(context->chains[c].sums, kept_after(piece, CHAINS[c].memory_s), terms);
    for (size_t w = 0; w < CTG_CONTEXT_WINDOWS; w++)
        accumulate(context->windows[w], kept_after(piece, WINDOW_S[w]), terms);
    for (size_t h = 0; h < CTG_CONTEXT_HISTOGRAMS; h++)
        add_to_histogram(&context->histograms[h], piece, terms[FETAL],
                         kept_after(piece, HISTOGRAM_S[h]));
    if (rated) {
        describe(context, piece, features);
        context->edge_belief = belief_of(piece) - 0.5f;
    }
    remember(&context->edge, piece, rated, piece->last_bpm);
    remember(&context->fetal, piece, rated && piece->log_odds < -1, piece->last_bpm);
    remember(&context->rejected, piece, rated && piece->log_odds > 1, piece->mean_bpm);
    remember(&context->mother, piece, piece->mother_s > 0, piece->mother_bpm);
}

static ctg_piece mirrored(const ctg_piece *piece) {
    ctg_piece mirror = *piece;
    mirror.first_bpm = piece->last_bpm;
    mirror.last_bpm = piece->first_bpm;
    mirror.lead_s = piece->tail_s;
    mirror.tail_s = piece->lead_s;
    return mirror;
}

void ctg_describe_future(const ctg_piece *pieces, size_t count, float *features) {
    ctg_context context = {0};
    for (size_t i = count; i-- > 0;) {
        ctg_piece piece = mirrored(&pieces[i]);
        ctg_context_next(&context, &piece, features + i * CTG_SIDE_FEATURES);
    }
}
