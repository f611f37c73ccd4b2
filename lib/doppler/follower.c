#include "doppler/follower.h"

#include "doppler/timing.h"
#include "doppler/tracker.h"
#include "dsp/stats.h"
#include "dsp/vector.h"

enum {
    HINDSIGHT_ROWS = 48,
    LIVE_HINDSIGHT_ROWS = 3,
    FORGETTING_ROWS = 40, /* With no track, after which the last one sets no standard. */
    DROPOUT_ROWS = 2,     /* Unclear ones, after which it takes RESUMING_CLARITY to go on. */
    MAX_HALF_WINDOW_ROWS = 6,
    FINE_STEPS = 12, /* On either side of the tracked period. */
};

static const double SLOWEST_BPM = 5;
/* A rate is measured over this long on either side of its row, or over more at a slow rate. */
static const double HALF_WINDOW_S = 1.0;
static const double HALF_WINDOW_PERIODS = 0.8;
static const double FINE_STEP = 0.005;
static const double DOUBLE_LAG_WEIGHT = 0.3;
/* The tracker coasts through a short dropout. A row is only reported if its own window repeats,
 * outright and against the latest rows. Clarity is correlation over unison. */
static const double MIN_CLARITY = 0.1;
static const double MIN_RELATIVE_CLARITY = 0.26;
static const double RESUMING_CLARITY = 0.4;
static const double CLARITY_UPDATE = 0.03;
static const double UNCLEAR_UPDATE = 0.003;
/* Quality reaches 1 at this clarity, and an ambiguous reading loses a share of it. */
static const double FULL_CLARITY = 1.1;
static const double BEAT_CLARITY = 0.9;
static const double AMBIGUITY_COST = 0.6;
static const double AMBIGUITY_UPDATE = 0.2;
static const double CLEAR_RIVAL = 0.2;
static const double CLEAR_ALTERNATION = 0.03;
/* Two equal beats in one period correlate at their distance half as well as the period does. */
static const double UNLIKE_BURSTS = 0.3;
static const double LIKE_BURSTS = 0.45;
static const double UNUSUAL_RATIO = 1.1;
/* A rate this close outside the range is measurement error. */
static const double RANGE_TOLERANCE = 1.01;

struct ctg_follower {
    const ctg_method_setup *setup;
    ctg_pulse_profile profile;
    ctg_periodicity *periodicity;
    ctg_tracker *tracker;
    ctg_timing *timing;
    ctg_history envelopes;
    size_t lag_count;
    int64_t hindsight;
    ctg_correlogram *rows; /* The latest `kept`, in a ring. */
    int64_t kept, row_count, rows_done;
    float *storage; /* Of the rows and `sum`; each tilt follows its correlation. */
    ctg_correlogram sum;
    int64_t measured_rows;                /* Behind `usual_clarity`. */
    int64_t untracked_rows, unclear_rows; /* In a row. */
    double usual_clarity, recent_ambiguity;
};

typedef struct {
    double lag, clarity;
} measurement;

static bool make_rows(ctg_follower *follower, ctg_error *error) {
    size_t kept = (size_t)follower->kept, lags = follower->lag_count;
    follower->rows = ctg_allocate(kept, sizeof *follower->rows, error);
    follower->storage = ctg_allocate((kept + 1) * 2 * lags, sizeof(float), error);
    if (!follower->rows || !follower->storage)
        return false;
    for (size_t i = 0; i <= kept; i++) {
        ctg_correlogram *row = i < kept ? &follower->rows[i] : &follower->sum;
        row->correlation = follower->storage + i * 2 * lags;
        row->tilt = row->correlation + lags;
    }
    return true;
}

static bool make_stages(ctg_follower *follower, const ctg_pulse_profile *profile,
                        ctg_error *error) {
    const ctg_analysis *analysis = &follower->setup->analysis;
    follower->hindsight = analysis->live ? LIVE_HINDSIGHT_ROWS : HINDSIGHT_ROWS;
    follower->kept = follower->hindsight + MAX_HALF_WINDOW_ROWS + 2;
    follower->tracker = ctg_tracker_new(profile, analysis->min_bpm, analysis->max_bpm,
                                        (size_t)follower->hindsight, error);
    if (!follower->tracker)
        return false;
    follower->lag_count = ctg_tracker_lag_count(follower->tracker);
    follower->periodicity =
        ctg_periodicity_new(profile, follower->lag_count, analysis->live, error);
    follower->timing = ctg_timing_new(error);
    int64_t longest = (int64_t)follower->lag_count * (CTG_FRAME_HZ / CTG_LAG_HZ);
    int64_t frames = follower->kept * CTG_FRAMES_PER_ROW + 3 * longest + CTG_TIMING_LOOKBACK;
    return follower->periodicity && follower->timing && make_rows(follower, error) &&
           ctg_history_init(&follower->envelopes, frames, error);
}

ctg_follower *ctg_follower_new(const ctg_pulse_profile *profile, const ctg_method_setup *setup,
                               ctg_error *error) {
    if (!(setup->analysis.min_bpm >= SLOWEST_BPM)) {
        ctg_error_set(error, 0, "cannot track rates below %g a minute", SLOWEST_BPM);
        return NULL;
    }
    ctg_follower *follower = ctg_allocate(1, sizeof *follower, error);
    if (!follower)
        return NULL;
    follower->setup = setup;
    follower->profile = *profile;
    if (make_stages(follower, profile, error))
        return follower;
    ctg_follower_free(follower);
    return NULL;
}

void ctg_follower_free(ctg_follower *follower) {
    if (!follower)
        return;
    ctg_periodicity_free(follower->periodicity);
    ctg_tracker_free(follower->tracker);
    ctg_timing_free(follower->timing);
    ctg_history_clear(&follower->envelopes);
    free(follower->rows);
    free(follower->storage);
    free(follower);
}

int64_t ctg_follower_rows(const ctg_follower *follower) {
    return follower->rows_done;
}

/* Sets `sum` to the mean of the rows around `centre`, under a parabola that is 0 at `half_rows`. */
CTG_VECTORISED static void average_rows(ctg_follower *follower, int64_t centre, double half_rows) {
    float *restrict sum = follower->sum.correlation;
    size_t count = 2 * follower->lag_count;
    memset(sum, 0, count * sizeof *sum);
    float total = 0, unison = 0;
    int64_t reach = (int64_t)ceil(half_rows) - 1;
    for (int64_t r = centre > reach ? centre - reach : 0;
         r <= centre + reach && r < follower->row_count; r++) {
        const ctg_correlogram *row = &follower->rows[r % follower->kept];
        double place = (double)(r - centre) / half_rows;
        float weight = (float)(1 - place * place);
        for (size_t i = 0; i < count; i++)
            sum[i] += weight * row->correlation[i];
        unison += weight * row->unison;
        total += weight;
    }
    for (size_t i = 0; i < count; i++)
        sum[i] /= total;
    follower->sum.unison = unison / total;
}

static double summed_at(const ctg_follower *follower, double lag) {
    double last = (double)follower->lag_count - 3;
    return ctg_correlation_at(follower->sum.correlation, (float)(lag < last ? lag : last));
}

/* Climbs from the tracked period to the nearest peak of the row's own window. */
static measurement measure(ctg_follower *follower, int64_t row, double tracked) {
    double half_s = fmax(HALF_WINDOW_S, HALF_WINDOW_PERIODS * tracked / CTG_LAG_HZ);
    average_rows(follower, row, fmin(half_s * CTG_TRACE_HZ, MAX_HALF_WINDOW_ROWS + 1));
    double double_weight = 2 * tracked < 0.6 * (double)follower->lag_count ? DOUBLE_LAG_WEIGHT : 0;
    double heights[2 * FINE_STEPS + 1];
    for (int i = 0; i <= 2 * FINE_STEPS; i++) {
        double lag = tracked * (1 + FINE_STEP * (i - FINE_STEPS));
        heights[i] = (1 - double_weight) * summed_at(follower, lag) +
                     double_weight * summed_at(follower, 2 * lag);
    }
    int top = FINE_STEPS, uphill = heights[top + 1] > heights[top - 1] ? 1 : -1;
    while (abs(top - FINE_STEPS) < FINE_STEPS - 1 && heights[top + uphill] > heights[top])
        top += uphill;
    double offset = ctg_peak_offset(heights[top - 1], heights[top], heights[top + 1]);
    return (measurement){tracked * (1 + FINE_STEP * (top - FINE_STEPS + offset)),
                         heights[top] / follower->sum.unison};
}

/* How well the best rhythm at a usual rate repeats, once, twice and three times over. */
static double usual_rival(const ctg_follower *follower) {
    double best = 0;
    long longest = lround(60 * CTG_LAG_HZ / follower->profile.usual_min_bpm);
    for (long whole = lround(60 * CTG_LAG_HZ / follower->profile.usual_max_bpm); whole <= longest;
         whole++) {
        double lag = (double)whole;
        double later = fmin(summed_at(follower, 2 * lag), summed_at(follower, 3 * lag));
        best = fmax(best, fmin(summed_at(follower, lag), later));
    }
    return best;
}

/* The best correlation at a distance that could part a normal beat from a premature one. */
static double inner_peak(const ctg_follower *follower, double lag) {
    double best = 0;
    for (long inner = lround(lag / 4); inner <= lround(lag / 2); inner++)
        best = fmax(best, summed_at(follower, (double)inner));
    return best;
}

/* 1 or more for a doubtful rate, 0 or less for a sure one. A slow rate may be the mother's if a
 * usual one shows beneath it, or that of pairs of beats, as in bigeminy. A fast one may be doubled
 * if every second beat is more alike than neighbours are. */
static double ambiguity(const ctg_follower *follower, double lag) {
    double bpm = 60 * CTG_LAG_HZ / lag, own = fmax(summed_at(follower, lag), MIN_CLARITY);
    if (bpm * UNUSUAL_RATIO < follower->profile.usual_min_bpm) {
        double paired =
            (inner_peak(follower, lag) / own - UNLIKE_BURSTS) / (LIKE_BURSTS - UNLIKE_BURSTS);
        return fmax(usual_rival(follower) / (CLEAR_RIVAL * own), paired);
    }
    if (bpm > UNUSUAL_RATIO * follower->profile.usual_max_bpm)
        return (summed_at(follower, 2 * lag) - own) / (CLEAR_ALTERNATION * own);
    return 0;
}

static double trust(const ctg_follower *follower) {
    return 1 - AMBIGUITY_COST * fmin(fmax(follower->recent_ambiguity, 0), 1);
}

static bool has_signal(const ctg_follower *follower, int64_t row) {
    int present = 0;
    for (int i = -CTG_FRAMES_PER_ROW / 2; i < CTG_FRAMES_PER_ROW / 2; i++)
        present += ctg_history_has(&follower->envelopes, row * CTG_FRAMES_PER_ROW + i);
    return present >= CTG_FRAMES_PER_ROW / 2;
}

/* Returns whether a row is clear enough. One that is not hardly lowers the bar for the next. */
static bool note_clarity(ctg_follower *follower, double clarity) {
    if (follower->measured_rows++ == 0)
        follower->usual_clarity = clarity;
    double share = follower->unclear_rows >= DROPOUT_ROWS ? RESUMING_CLARITY : MIN_RELATIVE_CLARITY;
    bool clear = clarity >= fmax(MIN_CLARITY, share * follower->usual_clarity);
    follower->unclear_rows = clear ? 0 : follower->unclear_rows + 1;
    double update = fmax(CLARITY_UPDATE, 1 / (double)follower->measured_rows);
    follower->usual_clarity +=
        (clear ? update : UNCLEAR_UPDATE) * (clarity - follower->usual_clarity);
    return clear;
}

static ctg_trace_row judge_row(ctg_follower *follower, int64_t index, double tracked) {
    ctg_trace_row row = ctg_trace_lost_row();
    row.quality = 0;
    follower->untracked_rows = isnan(tracked) ? follower->untracked_rows + 1 : 0;
    follower->unclear_rows += isnan(tracked) != 0;
    if (follower->untracked_rows > FORGETTING_ROWS)
        follower->measured_rows = 0;
    if (isnan(tracked) || !has_signal(follower, index))
        return row;
    measurement measured = measure(follower, index, tracked);
    const ctg_analysis *analysis = &follower->setup->analysis;
    double bpm = 60 * CTG_LAG_HZ / measured.lag;
    if (!note_clarity(follower, measured.clarity) || bpm * RANGE_TOLERANCE < analysis->min_bpm ||
        bpm > analysis->max_bpm * RANGE_TOLERANCE)
        return row;
    row.status = CTG_OK;
    row.fhr_bpm = fmin(fmax(bpm, analysis->min_bpm), analysis->max_bpm);
    follower->recent_ambiguity +=
        AMBIGUITY_UPDATE * (ambiguity(follower, measured.lag) - follower->recent_ambiguity);
    row.quality = trust(follower) * fmin(measured.clarity / FULL_CLARITY, 1);
    return row;
}

static bool finish_row(ctg_follower *follower, double tracked, ctg_error *error) {
    const ctg_method_setup *setup = follower->setup;
    int64_t index = follower->rows_done++;
    ctg_trace_row row = judge_row(follower, index, tracked);
    if (setup->trace && !ctg_trace_append(setup->trace, &row, error))
        return false;
    /* An odd beat lowers the clarity of its own row, so beats go by that of the last seconds. */
    double beat_trust = trust(follower) * fmin(fmax(follower->usual_clarity, 0) / BEAT_CLARITY, 1);
    return !setup->beats ||
           ctg_timing_step(follower->timing, &follower->envelopes, index,
                           60 * CTG_FRAME_HZ / row.fhr_bpm, beat_trust, setup->beats, error);
}

bool ctg_follower_push(ctg_follower *follower, const ctg_frame *envelopes, ctg_error *error) {
    ctg_history_add(&follower->envelopes, envelopes);
    ctg_correlogram *newest = &follower->rows[follower->row_count % follower->kept];
    if (!ctg_periodicity_step(follower->periodicity, envelopes, newest) ||
        ++follower->row_count < 2)
        return true;
    /* The tracker sees each row blended with its two neighbours, so it runs one behind. */
    int64_t tracked_row = follower->row_count - 2;
    average_rows(follower, tracked_row, 2);
    double tracked = ctg_tracker_step(follower->tracker, &follower->sum);
    return tracked_row < follower->hindsight || finish_row(follower, tracked, error);
}
