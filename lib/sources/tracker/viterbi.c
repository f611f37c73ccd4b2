/*
 * Pitch tracking by dynamic programming (Viterbi 1967), with a fixed decision lag. The states are
 * periods 1% apart and "no heart". A period's evidence is the correlation at its multiples, less a
 * penalty for correlation at its fractions. The constants were set on simulated Doppler and nine
 * real clips.
 */
#include "sources/tracker/viterbi.h"

#include "core/array.h"
#include "dsp/vector.h"

enum { MULTIPLES = 3, MAX_MOVE = 8, DIVISORS = 3, SHORT_LAG_ROWS = 12, RELATED_STEPS = 3 };

/* Periods lie on a logarithmic grid, 1% apart, so that a ratio is a fixed number of steps. */
enum { TIMES_2 = 70, TIMES_3 = 111, TIMES_5 = 163 };

static const double RANGE_MARGIN = 1.04;
static const double WATCHED_ABOVE_MAX = 2.5;
static const double SHORTEST_LAG = 6;
/* Multiples of a period support it up to this lag; further on, the rate has changed too much. */
static const double SUPPORT_REACH = 2.1 * CTG_LAG_HZ;
static const float MULTIPLE_WEIGHTS[MULTIPLES] = {0.5F, 0.3F, 0.2F};

/* How much of the correlation at a fraction of a period counts against it. A fraction that is a
 * usual rate is likely the beat itself; a faster one is more likely a second burst in each beat. */
static const double USUAL_HARMONIC_PENALTY = 0.8;
static const double FAST_HARMONIC_PENALTY = 0.12;
static const double OUT_OF_RANGE_HARMONIC_PENALTY = 0.04;
static const double HIGH_HARMONIC_PENALTY = 0.2;
static const double MATERNAL_HARMONIC_PENALTY = 1.0;
static const double FAST_RATIO = 1.2;
/* The mother's pulse is slower than the usual range, and must be the clearer by this much. */
static const double SLOW_WEIGHT = 0.75;
static const double SLOW_RATIO = 0.85;
/* A steady rhythm at a usual rate, beyond what chance gives, counts against every slow one. */
static const float COMPETITOR_PENALTY = 2.5F;
static const float COMPETITOR_CHANCE = 0.05F;
static const float COMPETITOR_UPDATE = 0.15F;

/* Evidence is correlation / band correlation - CHANCE * band correlation, summed over rows. Costs
 * are in its units. */
static const float CHANCE = 0.42F;
static const float FAINT_CHANCE = 0.5F; /* The share of it asked of a rhythm beneath another. */
static const float START_COST = 4.3F;
static const float SHORT_LAG_START_COST = 5.0F; /* With less decision lag than SHORT_LAG_ROWS. */
static const float STOP_COST = 0.6F;
static const float JUMP_COST = 3.0F;
static const float MOVE_COST = 0.03F;
static const float MOVE_SQUARED_COST = 0.01F;

typedef struct {
    float support[MULTIPLES]; /* Weight of each multiple; 0 beyond reach. */
    float penalty[DIVISORS];
    float competitor_penalty;
    bool usual;
    float chance; /* Fewer multiples leave more to chance. */
} candidate;

struct ctg_viterbi {
    candidate *candidates; /* From the shortest period. The state after the last is "no heart". */
    size_t count, lag_count, decision_lag;
    /* The grid reaches from a fifth of the shortest candidate to three times the longest. */
    float *grid_lags, *heights, *recent_heights;
    float competitor;
    int32_t competitor_index;
    size_t grid_count;
    float *scores; /* Of the best path to each candidate, with MAX_MOVE of padding at both ends. */
    float *next_scores;
    float start_cost;
    int32_t best;     /* The candidate with the highest score. */
    int32_t *origins; /* For the latest rows, the state that each state's best path came from. */
    size_t rows;
};

/* Goes from 0 at `from` to 1 at `to`, and no further. */
static double ramp(double value, double from, double to) {
    return fmin(fmax((value - from) / (to - from), 0), 1);
}

static double fastness(const ctg_pulse_profile *profile, double bpm) {
    return ramp(bpm, profile->usual_max_bpm, FAST_RATIO * profile->usual_max_bpm);
}

static double harmonic_penalty(const ctg_pulse_profile *profile, double bpm, int divisor,
                               const ctg_rate_search *search) {
    if (search->ignores_faster)
        return MATERNAL_HARMONIC_PENALTY;
    double fraction_bpm = bpm * divisor, fast = fastness(profile, fraction_bpm);
    double penalty =
        USUAL_HARMONIC_PENALTY + fast * (FAST_HARMONIC_PENALTY - USUAL_HARMONIC_PENALTY);
    if (divisor > 2)
        return fmax(penalty, HIGH_HARMONIC_PENALTY);
    return fast == 1 && fraction_bpm > search->max_bpm * RANGE_MARGIN
               ? OUT_OF_RANGE_HARMONIC_PENALTY
               : penalty;
}

static candidate make_candidate(const ctg_pulse_profile *profile, double lag,
                                const ctg_rate_search *search) {
    candidate made = {0};
    double bpm = 60 * CTG_LAG_HZ / lag, usual_bpm = profile->usual_min_bpm;
    double slowness = ramp(bpm, usual_bpm, SLOW_RATIO * usual_bpm);
    double weight = 1 - (1 - SLOW_WEIGHT) * slowness;
    double weights[MULTIPLES], total = 0, squares = 0, full_squares = 0;
    for (int m = 0; m < MULTIPLES; m++) {
        double within = m ? ramp(lag * (m + 1), SUPPORT_REACH, 0.7 * SUPPORT_REACH) : 1;
        weights[m] = MULTIPLE_WEIGHTS[m] * within;
        total += weights[m];
        squares += weights[m] * weights[m];
        full_squares += MULTIPLE_WEIGHTS[m] * MULTIPLE_WEIGHTS[m];
    }
    for (int m = 0; m < MULTIPLES; m++)
        made.support[m] = (float)(weight * weights[m] / total);
    made.chance = (float)(CHANCE * weight * sqrt(squares / full_squares) / total);
    if (search->ignores_faster)
        made.chance *= FAINT_CHANCE;
    made.usual = bpm >= usual_bpm && bpm <= profile->usual_max_bpm;
    made.competitor_penalty = (float)(COMPETITOR_PENALTY * weight * slowness);
    const int divisors[DIVISORS] = {2, 3, 5};
    for (int d = 0; d < DIVISORS; d++)
        made.penalty[d] = (float)(weight * harmonic_penalty(profile, bpm, divisors[d], search));
    return made;
}

ctg_viterbi *ctg_viterbi_new(const ctg_pulse_profile *profile, const ctg_rate_search *search,
                             ctg_error *error) {
    ctg_viterbi *viterbi = ctg_allocate(1, sizeof *viterbi, error);
    if (!viterbi)
        return NULL;
    size_t decision_lag = (size_t)search->decision_lag;
    double top_bpm = search->max_bpm * (search->ignores_faster ? RANGE_MARGIN : WATCHED_ABOVE_MAX);
    double shortest = fmax(60 * CTG_LAG_HZ / top_bpm, SHORTEST_LAG);
    double longest = fmax(60 * CTG_LAG_HZ / search->min_bpm * RANGE_MARGIN, shortest);
    size_t count = (size_t)(log2(longest / shortest) * TIMES_2) + 1;
    viterbi->grid_count = TIMES_5 + count + TIMES_3;
    viterbi->count = count;
    viterbi->lag_count = (size_t)fmax(longest, SUPPORT_REACH) + 4;
    viterbi->decision_lag = decision_lag;
    viterbi->start_cost = decision_lag < SHORT_LAG_ROWS ? SHORT_LAG_START_COST : START_COST;
    viterbi->grid_lags = ctg_allocate(viterbi->grid_count, sizeof(float), error);
    viterbi->heights = ctg_allocate(viterbi->grid_count, sizeof(float), error);
    viterbi->recent_heights = ctg_allocate(viterbi->grid_count, sizeof(float), error);
    viterbi->candidates = ctg_allocate(count, sizeof(candidate), error);
    viterbi->scores = ctg_allocate(count + 2 * (size_t)MAX_MOVE, sizeof(float), error);
    viterbi->next_scores = ctg_allocate(count, sizeof(float), error);
    viterbi->origins = ctg_allocate((decision_lag + 1) * (count + 1), sizeof(int32_t), error);
    if (!viterbi->grid_lags || !viterbi->heights || !viterbi->recent_heights ||
        !viterbi->candidates || !viterbi->scores || !viterbi->next_scores || !viterbi->origins) {
        ctg_viterbi_free(viterbi);
        return NULL;
    }
    for (size_t i = 0; i < viterbi->grid_count; i++)
        viterbi->grid_lags[i] = (float)(shortest * exp2(((double)i - TIMES_5) / TIMES_2));
    for (size_t i = 0; i < count; i++)
        viterbi->candidates[i] = make_candidate(profile, viterbi->grid_lags[TIMES_5 + i], search);
    for (size_t i = 0; i < count + 2 * (size_t)MAX_MOVE; i++)
        viterbi->scores[i] = -INFINITY;
    return viterbi;
}

void ctg_viterbi_free(ctg_viterbi *viterbi) {
    if (!viterbi)
        return;
    free(viterbi->grid_lags);
    free(viterbi->heights);
    free(viterbi->recent_heights);
    free(viterbi->candidates);
    free(viterbi->scores);
    free(viterbi->next_scores);
    free(viterbi->origins);
    free(viterbi);
}

size_t ctg_viterbi_lag_count(const ctg_viterbi *viterbi) {
    return viterbi->lag_count;
}

static void sample_grid(ctg_viterbi *viterbi, const ctg_correlogram *row) {
    float end = (float)viterbi->lag_count - 3;
    for (size_t i = 0; i < viterbi->grid_count && viterbi->grid_lags[i] < end; i++)
        if (viterbi->grid_lags[i] >= SHORTEST_LAG)
            viterbi->heights[i] = ctg_correlation_at(row->correlation, viterbi->grid_lags[i]);
}

/* How well the best rhythm at a usual rate has lately repeated, once, twice and three times over.
 */
static void update_competitor(ctg_viterbi *viterbi) {
    float *recent = viterbi->recent_heights, best = 0;
    for (size_t i = 0; i < viterbi->grid_count; i++) /* The constant averts subnormal numbers. */
        recent[i] += COMPETITOR_UPDATE * (viterbi->heights[i] - recent[i] + 1e-12F);
    recent += TIMES_5;
    for (size_t i = 0; i < viterbi->count; i++) {
        float height = ctg_lesser(recent[i], ctg_lesser(recent[i + TIMES_2], recent[i + TIMES_3]));
        if (viterbi->candidates[i].usual && height > best) {
            best = height;
            viterbi->competitor_index = (int32_t)i;
        }
    }
    viterbi->competitor = ctg_greater(best - COMPETITOR_CHANCE, 0);
}

/* A competitor at a half, a third or two thirds of the period may be the slow heart's own bursts.
 */
static float competitor_of(const ctg_viterbi *viterbi, int32_t index) {
    int32_t apart = index - viterbi->competitor_index;
    bool related = abs(apart - TIMES_2) <= RELATED_STEPS || abs(apart - TIMES_3) <= RELATED_STEPS ||
                   abs(apart - (TIMES_3 - TIMES_2)) <= RELATED_STEPS;
    return related ? 0 : viterbi->competitor;
}

static float evidence(const ctg_viterbi *viterbi, int32_t index, const ctg_correlogram *row) {
    const candidate *period = &viterbi->candidates[index];
    const float *height = viterbi->heights + TIMES_5 + index;
    float support = period->support[0] * height[0] + period->support[1] * height[TIMES_2] +
                    period->support[2] * height[TIMES_3];
    /* A true third or fifth comes twice; the gap between two bursts of one beat does not. */
    float half = period->penalty[0] * height[-TIMES_2];
    float third = period->penalty[1] * ctg_lesser(height[-TIMES_3], height[TIMES_2 - TIMES_3]);
    float fifth = period->penalty[2] * ctg_lesser(height[-TIMES_5], height[TIMES_2 - TIMES_5]);
    float penalty =
        ctg_greater(ctg_greater(half, period->competitor_penalty * competitor_of(viterbi, index)),
                    ctg_greater(third, fifth));
    return (support - penalty) / row->band_correlation - period->chance * row->band_correlation;
}

/* Improves each path by the one that comes from `move` candidates away, where that is better. */
CTG_VECTORISED static void try_move(const float *restrict scores, int32_t count, int32_t move,
                                    float *restrict next, int32_t *restrict origins) {
    float size = fabsf((float)move), cost = size * (MOVE_COST + MOVE_SQUARED_COST * size);
    for (int32_t i = 0; i < count; i++) {
        float score = scores[i + move] - cost;
        origins[i] = score > next[i] ? i + move : origins[i];
        next[i] = score > next[i] ? score : next[i];
    }
}

static int32_t *origins_of(const ctg_viterbi *viterbi, size_t row) {
    return viterbi->origins + row % (viterbi->decision_lag + 1) * (viterbi->count + 1);
}

/* Extends every path by one row. Scores are kept relative to that of "no heart". */
static void advance(ctg_viterbi *viterbi, const ctg_correlogram *row) {
    int32_t count = (int32_t)viterbi->count, *origins = origins_of(viterbi, viterbi->rows++);
    float *scores = viterbi->scores + MAX_MOVE, *next = viterbi->next_scores;
    float leading = scores[viterbi->best];

    bool jumps = leading - JUMP_COST > -viterbi->start_cost;
    for (int32_t i = 0; i < count; i++) {
        next[i] = jumps ? leading - JUMP_COST : -viterbi->start_cost;
        origins[i] = jumps ? viterbi->best : count;
    }
    for (int32_t move = -MAX_MOVE; move <= MAX_MOVE; move++)
        try_move(scores, count, move, next, origins);

    bool stops = leading > STOP_COST;
    float silent = stops ? leading - STOP_COST : 0;
    origins[count] = stops ? viterbi->best : count;
    sample_grid(viterbi, row);
    update_competitor(viterbi);
    viterbi->best = 0;
    for (int32_t i = 0; i < count; i++) {
        scores[i] = next[i] + evidence(viterbi, i, row) - silent;
        if (scores[i] > scores[viterbi->best])
            viterbi->best = i;
    }
}

double ctg_viterbi_step(ctg_viterbi *viterbi, const ctg_correlogram *row) {
    advance(viterbi, row);
    if (viterbi->rows <= viterbi->decision_lag)
        return NAN;
    int32_t none = (int32_t)viterbi->count;
    int32_t state = viterbi->scores[MAX_MOVE + viterbi->best] > 0 ? viterbi->best : none;
    for (size_t back = 1; back <= viterbi->decision_lag; back++)
        state = origins_of(viterbi, viterbi->rows - back)[state];
    return state == none ? NAN : viterbi->grid_lags[TIMES_5 + state];
}
