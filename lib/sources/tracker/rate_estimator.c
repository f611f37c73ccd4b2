/*
 * The rate of one rhythm: short-time autocorrelation, a Viterbi track of its peak, the choice
 * between that rate and its half, and parabolic interpolation of the peak. The constants were set
 * on simulated Doppler and nine real clips.
 */
#include "sources/tracker/rate_estimator.h"

#include "core/array.h"
#include "dsp/stats.h"
#include "dsp/vector.h"

enum {
    FORGETTING_ROWS = 40, /* With no track, after which the last one sets no standard. */
    DROPOUT_ROWS = 2,     /* Unclear ones, after which it takes RESUMING_CLARITY to go on. */
    MAX_HALF_WINDOW_ROWS = 6,
    FINE_STEPS = 12, /* On either side of the tracked period. */
};

/* A rate is measured over this long on either side of its row, or over more at a slow rate. */
static const double HALF_WINDOW_S = 1.0;
static const double HALF_WINDOW_PERIODS = 0.8;
static const double FINE_STEP = 0.005;
static const double DOUBLE_LAG_WEIGHT = 0.3;
/* The tracker goes on through a short dropout. A row is only reported if its own window repeats,
 * outright and against the latest rows. Clarity is correlation over band correlation. */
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
static const double CLEAR_COMPETITOR = 0.2;
/* Two equal beats in one period correlate at their distance half as well as the period does. */
static const double UNLIKE_BURSTS = 0.3;
static const double LIKE_BURSTS = 0.45;
static const double UNUSUAL_RATIO = 1.1;
/* A rate this close outside the range is measurement error. */
static const double RANGE_TOLERANCE = 1.01;

struct ctg_rate_estimator {
    ctg_rate_search search;
    ctg_pulse_profile profile;
    ctg_correlator *correlator;
    ctg_viterbi *viterbi;
    ctg_doubling *doubling;
    ctg_period_choice choice;
    int64_t frame_count;
    int *present; /* How many frames each waiting row has, in a ring. */
    int64_t waiting_rows;
    size_t lag_count;
    ctg_correlogram *rows; /* The latest `kept`, in a ring. */
    int64_t kept, row_count, rows_done;
    float *storage; /* Of the rows and `sum`. */
    ctg_correlogram sum;
    int64_t measured_rows;                /* Behind `usual_clarity`. */
    int64_t untracked_rows, unclear_rows; /* In a row. */
    double usual_clarity, recent_ambiguity;
};

typedef struct {
    double lag, clarity;
} measurement;

static bool make_rows(ctg_rate_estimator *estimator, ctg_error *error) {
    size_t kept = (size_t)estimator->kept, lags = estimator->lag_count;
    estimator->rows = ctg_allocate(kept, sizeof *estimator->rows, error);
    estimator->storage = ctg_allocate((kept + 1) * lags, sizeof(float), error);
    if (!estimator->rows || !estimator->storage)
        return false;
    for (size_t i = 0; i <= kept; i++) {
        ctg_correlogram *row = i < kept ? &estimator->rows[i] : &estimator->sum;
        row->correlation = estimator->storage + i * lags;
    }
    return true;
}

static int64_t rows_behind(const ctg_rate_estimator *estimator) {
    return estimator->search.decision_lag + ctg_doubling_delay(&estimator->search);
}

static bool make_stages(ctg_rate_estimator *estimator, ctg_error *error) {
    estimator->kept = rows_behind(estimator) + MAX_HALF_WINDOW_ROWS + 2;
    estimator->viterbi = ctg_viterbi_new(&estimator->profile, &estimator->search, error);
    estimator->doubling = ctg_doubling_new(&estimator->profile, &estimator->search, error);
    if (!estimator->viterbi || !estimator->doubling)
        return false;
    estimator->lag_count = ctg_viterbi_lag_count(estimator->viterbi);
    int64_t kept_steps = (estimator->search.decision_lag + 2) * CTG_STEPS_PER_ROW +
                         CTG_ALTERNATION_PERIODS * CTG_ALTERNATION_MAX_PERIOD;
    estimator->correlator =
        ctg_correlator_new(&estimator->profile, estimator->lag_count, estimator->search.live,
                           estimator->search.doubling ? kept_steps : 0, error);
    estimator->waiting_rows = ctg_rate_estimator_delay(estimator) / CTG_FRAMES_PER_ROW + 2;
    estimator->present = ctg_allocate((size_t)estimator->waiting_rows, sizeof(int), error);
    return estimator->correlator && estimator->present && make_rows(estimator, error);
}

ctg_rate_estimator *ctg_rate_estimator_new(const ctg_pulse_profile *profile,
                                           const ctg_rate_search *search, ctg_error *error) {
    ctg_rate_estimator *estimator = ctg_allocate(1, sizeof *estimator, error);
    if (!estimator)
        return NULL;
    estimator->search = *search;
    estimator->profile = *profile;
    if (make_stages(estimator, error))
        return estimator;
    ctg_rate_estimator_free(estimator);
    return NULL;
}

void ctg_rate_estimator_free(ctg_rate_estimator *estimator) {
    if (!estimator)
        return;
    ctg_correlator_free(estimator->correlator);
    ctg_viterbi_free(estimator->viterbi);
    ctg_doubling_free(estimator->doubling);
    free(estimator->present);
    free(estimator->rows);
    free(estimator->storage);
    free(estimator);
}

int64_t ctg_rate_estimator_delay(const ctg_rate_estimator *estimator) {
    int64_t half_longest = (int64_t)estimator->lag_count * (CTG_FRAME_HZ / CTG_LAG_HZ) / 2;
    return (rows_behind(estimator) + 2) * CTG_FRAMES_PER_ROW + half_longest;
}

/* Sets `sum` to the mean of the rows around `centre`, under a parabola that is 0 at `half_rows`. */
CTG_VECTORISED static void average_rows(ctg_rate_estimator *estimator, int64_t centre,
                                        double half_rows) {
    float *restrict sum = estimator->sum.correlation;
    size_t count = estimator->lag_count;
    memset(sum, 0, count * sizeof *sum);
    float total = 0, band_correlation = 0;
    int64_t reach = (int64_t)ceil(half_rows) - 1;
    for (int64_t r = centre > reach ? centre - reach : 0;
         r <= centre + reach && r < estimator->row_count; r++) {
        const ctg_correlogram *row = &estimator->rows[r % estimator->kept];
        double place = (double)(r - centre) / half_rows;
        float weight = (float)(1 - place * place);
        for (size_t i = 0; i < count; i++)
            sum[i] += weight * row->correlation[i];
        band_correlation += weight * row->band_correlation;
        total += weight;
    }
    for (size_t i = 0; i < count; i++)
        sum[i] /= total;
    estimator->sum.band_correlation = band_correlation / total;
}

static double summed_at(const ctg_rate_estimator *estimator, double lag) {
    double last = (double)estimator->lag_count - 3;
    return ctg_correlation_at(estimator->sum.correlation, (float)(lag < last ? lag : last));
}

/* Climbs from the tracked period to the nearest peak of the row's own window. */
static measurement measure(ctg_rate_estimator *estimator, int64_t row, double tracked) {
    double half_s = fmax(HALF_WINDOW_S, HALF_WINDOW_PERIODS * tracked / CTG_LAG_HZ);
    average_rows(estimator, row, fmin(half_s * CTG_TRACE_HZ, MAX_HALF_WINDOW_ROWS + 1));
    double double_weight = 2 * tracked < 0.6 * (double)estimator->lag_count ? DOUBLE_LAG_WEIGHT : 0;
    double heights[2 * FINE_STEPS + 1];
    for (int i = 0; i <= 2 * FINE_STEPS; i++) {
        double lag = tracked * (1 + FINE_STEP * (i - FINE_STEPS));
        heights[i] = (1 - double_weight) * summed_at(estimator, lag) +
                     double_weight * summed_at(estimator, 2 * lag);
    }
    int top = FINE_STEPS, uphill = heights[top + 1] > heights[top - 1] ? 1 : -1;
    while (abs(top - FINE_STEPS) < FINE_STEPS - 1 && heights[top + uphill] > heights[top])
        top += uphill;
    double offset = ctg_peak_offset(heights[top - 1], heights[top], heights[top + 1]);
    return (measurement){tracked * (1 + FINE_STEP * (top - FINE_STEPS + offset)),
                         heights[top] / estimator->sum.band_correlation};
}

/* How well the best rhythm at a usual rate repeats, once, twice and three times over. */
static double usual_competitor(const ctg_rate_estimator *estimator) {
    double best = 0;
    long longest = lround(60 * CTG_LAG_HZ / estimator->profile.usual_min_bpm);
    for (long whole = lround(60 * CTG_LAG_HZ / estimator->profile.usual_max_bpm); whole <= longest;
         whole++) {
        double lag = (double)whole;
        double later = fmin(summed_at(estimator, 2 * lag), summed_at(estimator, 3 * lag));
        best = fmax(best, fmin(summed_at(estimator, lag), later));
    }
    return best;
}

/* The best correlation at a distance that could part a normal beat from a premature one. */
static double inner_peak(const ctg_rate_estimator *estimator, double lag) {
    double best = 0;
    for (long inner = lround(lag / 4); inner <= lround(lag / 2); inner++)
        best = fmax(best, summed_at(estimator, (double)inner));
    return best;
}

/* 1 or more for a doubtful rate, 0 or less for a sure one. A slow rate may be the mother's if a
 * usual one shows beneath it, or that of pairs of beats, as in bigeminy. */
static double ambiguity(const ctg_rate_estimator *estimator, double lag) {
    double bpm = 60 * CTG_LAG_HZ / lag, own = fmax(summed_at(estimator, lag), MIN_CLARITY);
    if (bpm * UNUSUAL_RATIO >= estimator->profile.usual_min_bpm)
        return 0;
    double paired =
        (inner_peak(estimator, lag) / own - UNLIKE_BURSTS) / (LIKE_BURSTS - UNLIKE_BURSTS);
    return fmax(usual_competitor(estimator) / (CLEAR_COMPETITOR * own), paired);
}

static double confidence(const ctg_rate_estimator *estimator) {
    return estimator->choice.certainty *
           (1 - AMBIGUITY_COST * fmin(fmax(estimator->recent_ambiguity, 0), 1));
}

static void count_frame(ctg_rate_estimator *estimator, const ctg_frame *frame) {
    int64_t place = estimator->frame_count++ + CTG_FRAMES_PER_ROW / 2;
    int *present = &estimator->present[place / CTG_FRAMES_PER_ROW % estimator->waiting_rows];
    if (place % CTG_FRAMES_PER_ROW == 0)
        *present = 0;
    *present += !ctg_frame_is_missing(frame);
}

static bool has_signal(const ctg_rate_estimator *estimator, int64_t row) {
    return estimator->present[row % estimator->waiting_rows] >= CTG_FRAMES_PER_ROW / 2;
}

/* Returns whether a row is clear enough. One that is not hardly lowers the bar for the next. */
static bool note_clarity(ctg_rate_estimator *estimator, double clarity) {
    if (estimator->measured_rows++ == 0)
        estimator->usual_clarity = clarity;
    double share =
        estimator->unclear_rows >= DROPOUT_ROWS ? RESUMING_CLARITY : MIN_RELATIVE_CLARITY;
    bool clear = clarity >= fmax(MIN_CLARITY, share * estimator->usual_clarity);
    estimator->unclear_rows = clear ? 0 : estimator->unclear_rows + 1;
    double update = fmax(CLARITY_UPDATE, 1 / (double)estimator->measured_rows);
    estimator->usual_clarity +=
        (clear ? update : UNCLEAR_UPDATE) * (clarity - estimator->usual_clarity);
    return clear;
}

static ctg_rate_estimate estimate_row(ctg_rate_estimator *estimator, int64_t index) {
    double tracked = estimator->choice.period;
    ctg_rate_estimate row = {.bpm = NAN, .other_bpm = NAN};
    estimator->untracked_rows = isnan(tracked) ? estimator->untracked_rows + 1 : 0;
    estimator->unclear_rows += isnan(tracked) != 0;
    if (estimator->untracked_rows > FORGETTING_ROWS)
        estimator->measured_rows = 0;
    if (isnan(tracked) || !has_signal(estimator, index))
        return row;
    measurement measured = measure(estimator, index, tracked);
    const ctg_rate_search *search = &estimator->search;
    double bpm = 60 * CTG_LAG_HZ / measured.lag;
    if (!note_clarity(estimator, measured.clarity) || bpm * RANGE_TOLERANCE < search->min_bpm ||
        bpm > search->max_bpm * RANGE_TOLERANCE)
        return row;
    row.bpm = fmin(fmax(bpm, search->min_bpm), search->max_bpm);
    row.other_bpm = row.bpm * tracked / estimator->choice.other_period;
    estimator->recent_ambiguity +=
        AMBIGUITY_UPDATE * (ambiguity(estimator, measured.lag) - estimator->recent_ambiguity);
    row.quality = confidence(estimator) * fmin(measured.clarity / FULL_CLARITY, 1);
    row.beat_quality =
        confidence(estimator) * fmin(fmax(estimator->usual_clarity, 0) / BEAT_CLARITY, 1);
    return row;
}

bool ctg_rate_estimator_step(ctg_rate_estimator *estimator, const ctg_frame *envelopes,
                             ctg_rate_estimate *reading) {
    count_frame(estimator, envelopes);
    ctg_correlogram *newest = &estimator->rows[estimator->row_count % estimator->kept];
    if (!ctg_correlator_step(estimator->correlator, envelopes, newest) ||
        ++estimator->row_count < 2)
        return false;
    /* The tracker sees each row blended with its two neighbours, so it runs one behind. */
    int64_t tracked_row = estimator->row_count - 2;
    average_rows(estimator, tracked_row, 2);
    double tracked = ctg_viterbi_step(estimator->viterbi, &estimator->sum);
    if (tracked_row < estimator->search.decision_lag ||
        !ctg_doubling_step(estimator->doubling, ctg_correlator_envelopes(estimator->correlator),
                           tracked, &estimator->choice))
        return false;
    *reading = estimate_row(estimator, estimator->rows_done++);
    return true;
}

const ctg_period_choice *ctg_rate_estimator_choice(const ctg_rate_estimator *estimator) {
    return &estimator->choice;
}
