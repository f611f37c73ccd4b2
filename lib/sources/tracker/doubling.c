/*
 * The octave ambiguity of pitch tracking, for a heart. The tracker follows the fastest pulse that
 * repeats well, and that may be of bursts, two to a beat. The cues of alternation.c are averaged
 * over the seconds around a row and weighed by logistic regression. Continuity then adds its odds:
 * a rate that was followed down to 95 bpm does not become 190 in one beat.
 */
#include "sources/tracker/doubling.h"

#include "core/array.h"

enum {
    MEASURE_ROWS = 2, /* A burst is measured this often. */
    WINDOW_ROWS = 80, /* The weight of a measurement falls evenly to 0 at this distance. */
    AHEAD_ROWS = 40,
    KEPT_ROWS = WINDOW_ROWS + AHEAD_ROWS,
    COURSE_GAP_ROWS = 40, /* A course of the rate is remembered this long. */
};

/* Periods within this ratio belong to one rhythm. */
static const double SAME_RATIO = 1.25;
/* A course goes on across a step of this share, and this much more for each row without a track. */
static const double COURSE_STEP = 0.12, COURSE_DRIFT = 0.005;
/* The mean counts this many more measurements that favour neither reading. */
static const float NEUTRAL_MEASUREMENTS = 2;
static const float MIN_SUPPORT = 0.6F;
/* Logarithms of odds: the least for a row to be sure, and the most that continuity adds. Both were
 * chosen in the cross-validation of scripts/training/doubling.py. */
static const double SURE_ODDS = 1.5;
static const double MAX_COURSE_ODDS = 6.0;

typedef struct {
    double period;
    bool is_measured;
    float cues[CTG_CUES];
} tracked_row;

struct ctg_doubling {
    const ctg_doubling_model *model;
    double usual_period, shortest_period, longest_period;
    int64_t delay, count;
    tracked_row rows[KEPT_ROWS];
    /* The course of the last sure choice, and the best odds that the signal alone has given it. */
    double course_period, course_odds;
    int64_t course_row;
};

int ctg_doubling_delay(const ctg_rate_search *search) {
    return search->live || !search->doubling ? 0 : AHEAD_ROWS;
}

ctg_doubling *ctg_doubling_new(const ctg_pulse_profile *profile, const ctg_rate_search *search,
                               ctg_error *error) {
    ctg_doubling *doubling = ctg_allocate(1, sizeof *doubling, error);
    if (!doubling)
        return NULL;
    doubling->model = search->doubling;
    doubling->usual_period = 60 * CTG_LAG_HZ / profile->usual_max_bpm;
    doubling->shortest_period = 60 * CTG_LAG_HZ / search->max_bpm;
    doubling->longest_period = 60 * CTG_LAG_HZ / search->min_bpm;
    doubling->delay = ctg_doubling_delay(search);
    doubling->course_period = NAN;
    return doubling;
}

void ctg_doubling_free(ctg_doubling *doubling) {
    free(doubling);
}

/* False if either is NaN. */
static bool is_same_rhythm(double period, double other) {
    return period < SAME_RATIO * other && other < SAME_RATIO * period;
}

static ctg_doubling_evidence gather(const ctg_doubling *doubling, int64_t row, double period) {
    ctg_doubling_evidence sum = {.log_rate = (float)log(doubling->usual_period / period)};
    int64_t first = row < WINDOW_ROWS ? 0 : row - WINDOW_ROWS + 1;
    for (int64_t r = first + (MEASURE_ROWS - first % MEASURE_ROWS) % MEASURE_ROWS;
         r < doubling->count; r += MEASURE_ROWS) {
        const tracked_row *other = &doubling->rows[r % KEPT_ROWS];
        if (!other->is_measured || !is_same_rhythm(period, other->period))
            continue;
        float weight = 1 - (float)llabs(r - row) / WINDOW_ROWS;
        for (size_t c = 0; c < CTG_CUES; c++)
            sum.cues[c] += weight * other->cues[c];
        sum.support += weight;
    }
    float total = sum.support + NEUTRAL_MEASUREMENTS;
    for (size_t c = 0; c < CTG_CUES; c++)
        sum.cues[c] /= total;
    sum.support /= total;
    return sum;
}

/* The logarithm of the odds for the longer period, by the signal alone. */
static double signal_odds(const ctg_doubling_model *model, const ctg_doubling_evidence *evidence) {
    double odds = model->bias * evidence->support + model->rate_weight * evidence->log_rate;
    for (size_t c = 0; c < CTG_CUES; c++)
        odds += model->cue_weights[c] * evidence->cues[c];
    return odds;
}

static double course_odds(const ctg_doubling *doubling, int64_t row, double period) {
    int64_t gap = row - doubling->course_row;
    bool continues = gap <= COURSE_GAP_ROWS && fabs(log(period / doubling->course_period)) <=
                                                   COURSE_STEP + COURSE_DRIFT * (double)gap;
    return continues ? doubling->course_odds : 0;
}

static void follow_course(ctg_doubling *doubling, int64_t row, double period, double odds) {
    if (odds <= 0)
        return;
    doubling->course_period = period;
    doubling->course_odds = fmin(odds, MAX_COURSE_ODDS);
    doubling->course_row = row;
}

static bool is_in_range(const ctg_doubling *doubling, double period) {
    return period >= doubling->shortest_period && period <= doubling->longest_period;
}

static ctg_period_choice choose(ctg_doubling *doubling, int64_t row, double tracked) {
    ctg_period_choice choice = {tracked, NAN, 1, tracked, gather(doubling, row, tracked)};
    double own = tracked <= CTG_ALTERNATION_MAX_PERIOD
                     ? signal_odds(doubling->model, &choice.evidence)
                     : -INFINITY;
    double for_slow = course_odds(doubling, row, 2 * tracked);
    double for_fast = course_odds(doubling, row, tracked);
    double odds = own + for_slow - for_fast;
    double likelier = odds > 0 ? 2 * tracked : tracked, other = odds > 0 ? tracked : 2 * tracked;
    choice.period = likelier;
    choice.certainty = tanh(fmax(fabs(odds), SURE_ODDS) / 2);
    if (fabs(odds) >= SURE_ODDS) {
        follow_course(doubling, row, likelier,
                      odds > 0 ? fmax(for_slow, own) : fmax(for_fast, -own));
        return choice;
    }
    /* Doubt does not end a course. */
    follow_course(doubling, row, for_slow > 0 ? 2 * tracked : tracked, fmax(for_slow, for_fast));
    if (!is_in_range(doubling, likelier)) {
        choice.period = other; /* The range that was asked for settles what the signal cannot. */
    } else if (choice.evidence.support < MIN_SUPPORT) {
        choice.period = NAN; /* Too little has been heard to speak of two readings. */
    } else if (is_in_range(doubling, other)) {
        choice.other_period = other;
    }
    return choice;
}

bool ctg_doubling_step(ctg_doubling *doubling, const ctg_frame_history *envelopes, double tracked,
                       ctg_period_choice *choice) {
    int64_t index = doubling->count++, due = index - doubling->delay;
    tracked_row *newest = &doubling->rows[index % KEPT_ROWS];
    newest->period = tracked;
    newest->is_measured =
        doubling->model && index % MEASURE_ROWS == 0 &&
        ctg_measure_alternation(envelopes, index * CTG_STEPS_PER_ROW, tracked, newest->cues);
    if (due < 0)
        return false;
    double period = doubling->rows[due % KEPT_ROWS].period;
    *choice = doubling->model && !isnan(period)
                  ? choose(doubling, due, period)
                  : (ctg_period_choice){period, NAN, 1, .tracked = period};
    return true;
}
