#include "sources/tracker/tracker.h"

#include "core/array.h"
#include "dsp/vector.h"

enum { MULTIPLES = 3, MAX_MOVE = 8, DIVISORS = 3, HASTY_ROWS = 12, RELATED_STEPS = 3 };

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
static const double DOUBT_USUAL = 0.8;
static const double DOUBT_FAST = 0.12;
static const double DOUBT_BEYOND_RANGE = 0.04;
static const double DOUBT_MANY_BURSTS = 0.2;
static const double DOUBT_IGNORED = 1.0;
static const double FAST_RATIO = 1.2;
/* The mother's pulse is slower than the usual range, and must be the clearer by this much. */
static const double SLOW_FAVOUR = 0.75;
static const double SLOW_RATIO = 0.85;
/* A steady rhythm at a usual rate, beyond what chance gives, counts against every slow one. */
static const float DOUBT_RIVAL = 2.5F;
static const float RIVAL_CHANCE = 0.05F;
static const float RIVAL_UPDATE = 0.15F;

/* Evidence is correlation / unison - CHANCE * unison, summed over rows. Costs are in its units. */
static const float CHANCE = 0.42F;
static const float FAINT_CHANCE = 0.5F; /* The share of it asked of a rhythm beneath another. */
static const float START_COST = 4.3F;
static const float HASTY_START_COST = 5.0F; /* With less hindsight than HASTY_ROWS. */
static const float STOP_COST = 0.6F;
static const float JUMP_COST = 3.0F;
static const float MOVE_COST = 0.03F;
static const float MOVE_SQUARED_COST = 0.01F;

typedef struct {
    float support[MULTIPLES]; /* Weight of each multiple; 0 beyond reach. */
    float doubt[DIVISORS];
    float rival_doubt;
    bool usual;
    float chance; /* Fewer multiples leave more to chance. */
} candidate;

struct ctg_tracker {
    candidate *candidates; /* From the shortest period. The state after the last is "no heart". */
    size_t count, lag_count, hindsight;
    /* The grid reaches from a fifth of the shortest candidate to three times the longest. */
    float *grid_lags, *heights, *recent_heights;
    float rival;
    int32_t rival_index;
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

static double doubt_of(const ctg_pulse_profile *profile, double bpm, int divisor,
                       const ctg_search *search) {
    if (search->ignores_faster)
        return DOUBT_IGNORED;
    double fraction_bpm = bpm * divisor, fast = fastness(profile, fraction_bpm);
    double doubt = DOUBT_USUAL + fast * (DOUBT_FAST - DOUBT_USUAL);
    if (divisor > 2)
        return fmax(doubt, DOUBT_MANY_BURSTS);
    return fast == 1 && fraction_bpm > search->max_bpm * RANGE_MARGIN ? DOUBT_BEYOND_RANGE : doubt;
}

static candidate make_candidate(const ctg_pulse_profile *profile, double lag,
                                const ctg_search *search) {
    candidate made = {0};
    double bpm = 60 * CTG_LAG_HZ / lag, usual_bpm = profile->usual_min_bpm;
    double slowness = ramp(bpm, usual_bpm, SLOW_RATIO * usual_bpm);
    double favour = 1 - (1 - SLOW_FAVOUR) * slowness;
    double weights[MULTIPLES], total = 0, squares = 0, full_squares = 0;
    for (int m = 0; m < MULTIPLES; m++) {
        double within = m ? ramp(lag * (m + 1), SUPPORT_REACH, 0.7 * SUPPORT_REACH) : 1;
        weights[m] = MULTIPLE_WEIGHTS[m] * within;
        total += weights[m];
        squares += weights[m] * weights[m];
        full_squares += MULTIPLE_WEIGHTS[m] * MULTIPLE_WEIGHTS[m];
    }
    for (int m = 0; m < MULTIPLES; m++)
        made.support[m] = (float)(favour * weights[m] / total);
    made.chance = (float)(CHANCE * favour * sqrt(squares / full_squares) / total);
    if (search->ignores_faster)
        made.chance *= FAINT_CHANCE;
    made.usual = bpm >= usual_bpm && bpm <= profile->usual_max_bpm;
    made.rival_doubt = (float)(DOUBT_RIVAL * favour * slowness);
    const int divisors[DIVISORS] = {2, 3, 5};
    for (int d = 0; d < DIVISORS; d++)
        made.doubt[d] = (float)(favour * doubt_of(profile, bpm, divisors[d], search));
    return made;
}

ctg_tracker *ctg_tracker_new(const ctg_pulse_profile *profile, const ctg_search *search,
                             ctg_error *error) {
    ctg_tracker *tracker = ctg_allocate(1, sizeof *tracker, error);
    if (!tracker)
        return NULL;
    size_t hindsight = (size_t)search->hindsight;
    double top_bpm = search->max_bpm * (search->ignores_faster ? RANGE_MARGIN : WATCHED_ABOVE_MAX);
    double shortest = fmax(60 * CTG_LAG_HZ / top_bpm, SHORTEST_LAG);
    double longest = fmax(60 * CTG_LAG_HZ / search->min_bpm * RANGE_MARGIN, shortest);
    size_t count = (size_t)(log2(longest / shortest) * TIMES_2) + 1;
    tracker->grid_count = TIMES_5 + count + TIMES_3;
    tracker->count = count;
    tracker->lag_count = (size_t)fmax(longest, SUPPORT_REACH) + 4;
    tracker->hindsight = hindsight;
    tracker->start_cost = hindsight < HASTY_ROWS ? HASTY_START_COST : START_COST;
    tracker->grid_lags = ctg_allocate(tracker->grid_count, sizeof(float), error);
    tracker->heights = ctg_allocate(tracker->grid_count, sizeof(float), error);
    tracker->recent_heights = ctg_allocate(tracker->grid_count, sizeof(float), error);
    tracker->candidates = ctg_allocate(count, sizeof(candidate), error);
    tracker->scores = ctg_allocate(count + 2 * (size_t)MAX_MOVE, sizeof(float), error);
    tracker->next_scores = ctg_allocate(count, sizeof(float), error);
    tracker->origins = ctg_allocate((hindsight + 1) * (count + 1), sizeof(int32_t), error);
    if (!tracker->grid_lags || !tracker->heights || !tracker->recent_heights ||
        !tracker->candidates || !tracker->scores || !tracker->next_scores || !tracker->origins) {
        ctg_tracker_free(tracker);
        return NULL;
    }
    for (size_t i = 0; i < tracker->grid_count; i++)
        tracker->grid_lags[i] = (float)(shortest * exp2(((double)i - TIMES_5) / TIMES_2));
    for (size_t i = 0; i < count; i++)
        tracker->candidates[i] = make_candidate(profile, tracker->grid_lags[TIMES_5 + i], search);
    for (size_t i = 0; i < count + 2 * (size_t)MAX_MOVE; i++)
        tracker->scores[i] = -INFINITY;
    return tracker;
}

void ctg_tracker_free(ctg_tracker *tracker) {
    if (!tracker)
        return;
    free(tracker->grid_lags);
    free(tracker->heights);
    free(tracker->recent_heights);
    free(tracker->candidates);
    free(tracker->scores);
    free(tracker->next_scores);
    free(tracker->origins);
    free(tracker);
}

size_t ctg_tracker_lag_count(const ctg_tracker *tracker) {
    return tracker->lag_count;
}

static void sample_grid(ctg_tracker *tracker, const ctg_correlogram *row) {
    float end = (float)tracker->lag_count - 3;
    for (size_t i = 0; i < tracker->grid_count && tracker->grid_lags[i] < end; i++)
        if (tracker->grid_lags[i] >= SHORTEST_LAG)
            tracker->heights[i] = ctg_correlation_at(row->correlation, tracker->grid_lags[i]);
}

/* How well the best rhythm at a usual rate has lately repeated, once, twice and three times over.
 */
static void update_rival(ctg_tracker *tracker) {
    float *recent = tracker->recent_heights, best = 0;
    for (size_t i = 0; i < tracker->grid_count; i++) /* The constant averts subnormal numbers. */
        recent[i] += RIVAL_UPDATE * (tracker->heights[i] - recent[i] + 1e-12F);
    recent += TIMES_5;
    for (size_t i = 0; i < tracker->count; i++) {
        float height = ctg_lesser(recent[i], ctg_lesser(recent[i + TIMES_2], recent[i + TIMES_3]));
        if (tracker->candidates[i].usual && height > best) {
            best = height;
            tracker->rival_index = (int32_t)i;
        }
    }
    tracker->rival = ctg_greater(best - RIVAL_CHANCE, 0);
}

/* A rival at a half, a third or two thirds of the period may be the slow heart's own bursts. */
static float rival_of(const ctg_tracker *tracker, int32_t index) {
    int32_t apart = index - tracker->rival_index;
    bool related = abs(apart - TIMES_2) <= RELATED_STEPS || abs(apart - TIMES_3) <= RELATED_STEPS ||
                   abs(apart - (TIMES_3 - TIMES_2)) <= RELATED_STEPS;
    return related ? 0 : tracker->rival;
}

static float evidence(const ctg_tracker *tracker, int32_t index, const ctg_correlogram *row) {
    const candidate *period = &tracker->candidates[index];
    const float *height = tracker->heights + TIMES_5 + index;
    float support = period->support[0] * height[0] + period->support[1] * height[TIMES_2] +
                    period->support[2] * height[TIMES_3];
    /* A true third or fifth comes twice; the gap between two bursts of one beat does not. */
    float half = period->doubt[0] * height[-TIMES_2];
    float third = period->doubt[1] * ctg_lesser(height[-TIMES_3], height[TIMES_2 - TIMES_3]);
    float fifth = period->doubt[2] * ctg_lesser(height[-TIMES_5], height[TIMES_2 - TIMES_5]);
    float doubt = ctg_greater(ctg_greater(half, period->rival_doubt * rival_of(tracker, index)),
                              ctg_greater(third, fifth));
    return (support - doubt) / row->unison - period->chance * row->unison;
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

static int32_t *origins_of(const ctg_tracker *tracker, size_t row) {
    return tracker->origins + row % (tracker->hindsight + 1) * (tracker->count + 1);
}

/* Extends every path by one row. Scores are kept relative to that of "no heart". */
static void advance(ctg_tracker *tracker, const ctg_correlogram *row) {
    int32_t count = (int32_t)tracker->count, *origins = origins_of(tracker, tracker->rows++);
    float *scores = tracker->scores + MAX_MOVE, *next = tracker->next_scores;
    float leading = scores[tracker->best];

    bool jumps = leading - JUMP_COST > -tracker->start_cost;
    for (int32_t i = 0; i < count; i++) {
        next[i] = jumps ? leading - JUMP_COST : -tracker->start_cost;
        origins[i] = jumps ? tracker->best : count;
    }
    for (int32_t move = -MAX_MOVE; move <= MAX_MOVE; move++)
        try_move(scores, count, move, next, origins);

    bool stops = leading > STOP_COST;
    float silent = stops ? leading - STOP_COST : 0;
    origins[count] = stops ? tracker->best : count;
    sample_grid(tracker, row);
    update_rival(tracker);
    tracker->best = 0;
    for (int32_t i = 0; i < count; i++) {
        scores[i] = next[i] + evidence(tracker, i, row) - silent;
        if (scores[i] > scores[tracker->best])
            tracker->best = i;
    }
}

double ctg_tracker_step(ctg_tracker *tracker, const ctg_correlogram *row) {
    advance(tracker, row);
    if (tracker->rows <= tracker->hindsight)
        return NAN;
    int32_t none = (int32_t)tracker->count;
    int32_t state = tracker->scores[MAX_MOVE + tracker->best] > 0 ? tracker->best : none;
    for (size_t back = 1; back <= tracker->hindsight; back++)
        state = origins_of(tracker, tracker->rows - back)[state];
    return state == none ? NAN : tracker->grid_lags[TIMES_5 + state];
}
