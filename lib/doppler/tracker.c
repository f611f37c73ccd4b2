#include "doppler/tracker.h"

#include "core/array.h"
#include "dsp/vector.h"

enum { MULTIPLES = 3, MAX_MOVE = 8, DIVISORS = 3 };

/* The candidate periods are this far apart, as a ratio. */
static const double SPACING = 1.01;
static const double RANGE_MARGIN = 1.04;
static const double WATCHED_ABOVE_MAX = 2.5;
static const double SHORTEST_LAG = 6;
/* Multiples of a period support it up to this lag; further on, the rate has changed too much. */
static const double SUPPORT_REACH = 2.1 * CTG_LAG_HZ;
static const float MULTIPLE_WEIGHTS[MULTIPLES] = {0.5F, 0.3F, 0.2F};
static const int DIVISOR[DIVISORS] = {2, 3, 5};

/* How much of the correlation at a fraction of a period counts against it. A fraction that is a
 * usual rate is likely the beat itself; a faster one is more likely a second burst in each beat. */
static const double DOUBT_USUAL = 0.8;
static const double DOUBT_FAST = 0.12;
static const double DOUBT_BEYOND_RANGE = 0.04;
static const double DOUBT_MANY_BURSTS = 0.2;
static const double FAST_RATIO = 1.2;
/* The mother's pulse is slower than the usual range, and must be the clearer by this much. */
static const double SLOW_FAVOUR = 0.75;
static const double SLOW_RATIO = 0.85;

/* Evidence is (correlation - CHANCE * unison^2) / unison, summed over rows. Costs are in its units.
 */
static const float CHANCE = 0.5F;
static const float START_COST = 3.0F;
static const float STOP_COST = 0.5F;
static const float JUMP_COST = 3.0F;
static const float MOVE_COST = 0.03F;
static const float MOVE_SQUARED_COST = 0.01F;

typedef struct {
    float lag;
    float support[MULTIPLES]; /* Weight of each multiple; 0 beyond reach. */
    float doubt[DIVISORS];
    float chance; /* Fewer multiples leave more to chance. */
} candidate;

struct ctg_tracker {
    candidate *candidates; /* From the shortest period. The state after the last is "no heart". */
    size_t count, lag_count, hindsight;
    float *scores; /* Of the best path to each candidate, with MAX_MOVE of padding at both ends. */
    float *next_scores;
    int32_t best;     /* The candidate with the highest score. */
    int32_t *origins; /* For the latest rows, the state that each state's best path came from. */
    size_t rows;
};

/* Goes from 0 at `from` to 1 at `to`, and no further. */
static double ramp(double value, double from, double to) {
    return fmin(fmax((value - from) / (to - from), 0), 1);
}

static double doubt_of(const ctg_pulse_profile *profile, double bpm, int divisor, double max_bpm) {
    double fraction_bpm = bpm * divisor, usual_bpm = profile->usual_max_bpm;
    double fast = ramp(fraction_bpm, usual_bpm, FAST_RATIO * usual_bpm);
    double doubt = DOUBT_USUAL + fast * (DOUBT_FAST - DOUBT_USUAL);
    if (divisor > 2)
        return fmax(doubt, DOUBT_MANY_BURSTS);
    return fast == 1 && fraction_bpm > max_bpm * RANGE_MARGIN ? DOUBT_BEYOND_RANGE : doubt;
}

static candidate make_candidate(const ctg_pulse_profile *profile, double lag, double max_bpm) {
    candidate made = {.lag = (float)lag};
    double bpm = 60 * CTG_LAG_HZ / lag, usual_bpm = profile->usual_min_bpm;
    double favour = 1 - (1 - SLOW_FAVOUR) * ramp(bpm, usual_bpm, SLOW_RATIO * usual_bpm);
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
    for (int d = 0; d < DIVISORS; d++)
        if (lag / DIVISOR[d] >= SHORTEST_LAG)
            made.doubt[d] = (float)(favour * doubt_of(profile, bpm, DIVISOR[d], max_bpm));
    return made;
}

ctg_tracker *ctg_tracker_new(const ctg_pulse_profile *profile, double min_bpm, double max_bpm,
                             size_t hindsight, ctg_error *error) {
    ctg_tracker *tracker = ctg_allocate(1, sizeof *tracker, error);
    if (!tracker)
        return NULL;
    double shortest = fmax(60 * CTG_LAG_HZ / (max_bpm * WATCHED_ABOVE_MAX), SHORTEST_LAG);
    double longest = fmax(60 * CTG_LAG_HZ / min_bpm * RANGE_MARGIN, shortest);
    size_t count = (size_t)(log(longest / shortest) / log(SPACING)) + 1;
    tracker->count = count;
    tracker->lag_count = (size_t)fmax(longest, SUPPORT_REACH) + 4;
    tracker->hindsight = hindsight;
    tracker->candidates = ctg_allocate(count, sizeof(candidate), error);
    tracker->scores = ctg_allocate(count + 2 * (size_t)MAX_MOVE, sizeof(float), error);
    tracker->next_scores = ctg_allocate(count, sizeof(float), error);
    tracker->origins = ctg_allocate((hindsight + 1) * (count + 1), sizeof(int32_t), error);
    if (!tracker->candidates || !tracker->scores || !tracker->next_scores || !tracker->origins) {
        ctg_tracker_free(tracker);
        return NULL;
    }
    for (size_t i = 0; i < count; i++)
        tracker->candidates[i] =
            make_candidate(profile, shortest * pow(SPACING, (double)i), max_bpm);
    for (size_t i = 0; i < count + 2 * (size_t)MAX_MOVE; i++)
        tracker->scores[i] = -INFINITY;
    return tracker;
}

void ctg_tracker_free(ctg_tracker *tracker) {
    if (!tracker)
        return;
    free(tracker->candidates);
    free(tracker->scores);
    free(tracker->next_scores);
    free(tracker->origins);
    free(tracker);
}

size_t ctg_tracker_lag_count(const ctg_tracker *tracker) {
    return tracker->lag_count;
}

static float evidence(const candidate *period, const ctg_correlogram *row) {
    float support = 0, doubt = 0;
    for (int m = 0; m < MULTIPLES && period->support[m] > 0; m++)
        support +=
            period->support[m] * ctg_correlation_at(row->correlation, period->lag * (float)(m + 1));
    for (int d = 0; d < DIVISORS && period->doubt[d] > 0; d++) {
        float fraction = period->lag / (float)DIVISOR[d];
        float against = period->doubt[d] * ctg_correlation_at(row->correlation, fraction);
        doubt = against > doubt ? against : doubt;
    }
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

    bool jumps = leading - JUMP_COST > -START_COST;
    for (int32_t i = 0; i < count; i++) {
        next[i] = jumps ? leading - JUMP_COST : -START_COST;
        origins[i] = jumps ? tracker->best : count;
    }
    for (int32_t move = -MAX_MOVE; move <= MAX_MOVE; move++)
        try_move(scores, count, move, next, origins);

    bool stops = leading > STOP_COST;
    float silent = stops ? leading - STOP_COST : 0;
    origins[count] = stops ? tracker->best : count;
    tracker->best = 0;
    for (int32_t i = 0; i < count; i++) {
        scores[i] = next[i] + evidence(&tracker->candidates[i], row) - silent;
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
    return state == none ? NAN : tracker->candidates[state].lag;
}
