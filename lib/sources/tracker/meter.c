#include "sources/tracker/meter.h"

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
/* Two equal beats in one period correlate at their distance half as well as the period does. */
static const double UNLIKE_BURSTS = 0.3;
static const double LIKE_BURSTS = 0.45;
static const double UNUSUAL_RATIO = 1.1;
/* A rate this close outside the range is measurement error. */
static const double RANGE_TOLERANCE = 1.01;

struct ctg_meter {
    ctg_search search;
    ctg_pulse_profile profile;
    ctg_periodicity *periodicity;
    ctg_tracker *tracker;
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

static bool make_rows(ctg_meter *meter, ctg_error *error) {
    size_t kept = (size_t)meter->kept, lags = meter->lag_count;
    meter->rows = ctg_allocate(kept, sizeof *meter->rows, error);
    meter->storage = ctg_allocate((kept + 1) * lags, sizeof(float), error);
    if (!meter->rows || !meter->storage)
        return false;
    for (size_t i = 0; i <= kept; i++) {
        ctg_correlogram *row = i < kept ? &meter->rows[i] : &meter->sum;
        row->correlation = meter->storage + i * lags;
    }
    return true;
}

static int64_t rows_behind(const ctg_meter *meter) {
    return meter->search.hindsight + ctg_doubling_delay(&meter->search);
}

static bool make_stages(ctg_meter *meter, ctg_error *error) {
    meter->kept = rows_behind(meter) + MAX_HALF_WINDOW_ROWS + 2;
    meter->tracker = ctg_tracker_new(&meter->profile, &meter->search, error);
    meter->doubling = ctg_doubling_new(&meter->profile, &meter->search, error);
    if (!meter->tracker || !meter->doubling)
        return false;
    meter->lag_count = ctg_tracker_lag_count(meter->tracker);
    int64_t kept_steps = (meter->search.hindsight + 2) * CTG_STEPS_PER_ROW +
                         CTG_ALTERNATION_PERIODS * CTG_ALTERNATION_MAX_PERIOD;
    meter->periodicity = ctg_periodicity_new(&meter->profile, meter->lag_count, meter->search.live,
                                             meter->search.doubling ? kept_steps : 0, error);
    meter->waiting_rows = ctg_meter_delay(meter) / CTG_FRAMES_PER_ROW + 2;
    meter->present = ctg_allocate((size_t)meter->waiting_rows, sizeof(int), error);
    return meter->periodicity && meter->present && make_rows(meter, error);
}

ctg_meter *ctg_meter_new(const ctg_pulse_profile *profile, const ctg_search *search,
                         ctg_error *error) {
    ctg_meter *meter = ctg_allocate(1, sizeof *meter, error);
    if (!meter)
        return NULL;
    meter->search = *search;
    meter->profile = *profile;
    if (make_stages(meter, error))
        return meter;
    ctg_meter_free(meter);
    return NULL;
}

void ctg_meter_free(ctg_meter *meter) {
    if (!meter)
        return;
    ctg_periodicity_free(meter->periodicity);
    ctg_tracker_free(meter->tracker);
    ctg_doubling_free(meter->doubling);
    free(meter->present);
    free(meter->rows);
    free(meter->storage);
    free(meter);
}

int64_t ctg_meter_delay(const ctg_meter *meter) {
    int64_t half_longest = (int64_t)meter->lag_count * (CTG_FRAME_HZ / CTG_LAG_HZ) / 2;
    return (rows_behind(meter) + 2) * CTG_FRAMES_PER_ROW + half_longest;
}

/* Sets `sum` to the mean of the rows around `centre`, under a parabola that is 0 at `half_rows`. */
CTG_VECTORISED static void average_rows(ctg_meter *meter, int64_t centre, double half_rows) {
    float *restrict sum = meter->sum.correlation;
    size_t count = meter->lag_count;
    memset(sum, 0, count * sizeof *sum);
    float total = 0, unison = 0;
    int64_t reach = (int64_t)ceil(half_rows) - 1;
    for (int64_t r = centre > reach ? centre - reach : 0;
         r <= centre + reach && r < meter->row_count; r++) {
        const ctg_correlogram *row = &meter->rows[r % meter->kept];
        double place = (double)(r - centre) / half_rows;
        float weight = (float)(1 - place * place);
        for (size_t i = 0; i < count; i++)
            sum[i] += weight * row->correlation[i];
        unison += weight * row->unison;
        total += weight;
    }
    for (size_t i = 0; i < count; i++)
        sum[i] /= total;
    meter->sum.unison = unison / total;
}

static double summed_at(const ctg_meter *meter, double lag) {
    double last = (double)meter->lag_count - 3;
    return ctg_correlation_at(meter->sum.correlation, (float)(lag < last ? lag : last));
}

/* Climbs from the tracked period to the nearest peak of the row's own window. */
static measurement measure(ctg_meter *meter, int64_t row, double tracked) {
    double half_s = fmax(HALF_WINDOW_S, HALF_WINDOW_PERIODS * tracked / CTG_LAG_HZ);
    average_rows(meter, row, fmin(half_s * CTG_TRACE_HZ, MAX_HALF_WINDOW_ROWS + 1));
    double double_weight = 2 * tracked < 0.6 * (double)meter->lag_count ? DOUBLE_LAG_WEIGHT : 0;
    double heights[2 * FINE_STEPS + 1];
    for (int i = 0; i <= 2 * FINE_STEPS; i++) {
        double lag = tracked * (1 + FINE_STEP * (i - FINE_STEPS));
        heights[i] =
            (1 - double_weight) * summed_at(meter, lag) + double_weight * summed_at(meter, 2 * lag);
    }
    int top = FINE_STEPS, uphill = heights[top + 1] > heights[top - 1] ? 1 : -1;
    while (abs(top - FINE_STEPS) < FINE_STEPS - 1 && heights[top + uphill] > heights[top])
        top += uphill;
    double offset = ctg_peak_offset(heights[top - 1], heights[top], heights[top + 1]);
    return (measurement){tracked * (1 + FINE_STEP * (top - FINE_STEPS + offset)),
                         heights[top] / meter->sum.unison};
}

/* How well the best rhythm at a usual rate repeats, once, twice and three times over. */
static double usual_rival(const ctg_meter *meter) {
    double best = 0;
    long longest = lround(60 * CTG_LAG_HZ / meter->profile.usual_min_bpm);
    for (long whole = lround(60 * CTG_LAG_HZ / meter->profile.usual_max_bpm); whole <= longest;
         whole++) {
        double lag = (double)whole;
        double later = fmin(summed_at(meter, 2 * lag), summed_at(meter, 3 * lag));
        best = fmax(best, fmin(summed_at(meter, lag), later));
    }
    return best;
}

/* The best correlation at a distance that could part a normal beat from a premature one. */
static double inner_peak(const ctg_meter *meter, double lag) {
    double best = 0;
    for (long inner = lround(lag / 4); inner <= lround(lag / 2); inner++)
        best = fmax(best, summed_at(meter, (double)inner));
    return best;
}

/* 1 or more for a doubtful rate, 0 or less for a sure one. A slow rate may be the mother's if a
 * usual one shows beneath it, or that of pairs of beats, as in bigeminy. */
static double ambiguity(const ctg_meter *meter, double lag) {
    double bpm = 60 * CTG_LAG_HZ / lag, own = fmax(summed_at(meter, lag), MIN_CLARITY);
    if (bpm * UNUSUAL_RATIO >= meter->profile.usual_min_bpm)
        return 0;
    double paired = (inner_peak(meter, lag) / own - UNLIKE_BURSTS) / (LIKE_BURSTS - UNLIKE_BURSTS);
    return fmax(usual_rival(meter) / (CLEAR_RIVAL * own), paired);
}

static double trust(const ctg_meter *meter) {
    return meter->choice.certainty *
           (1 - AMBIGUITY_COST * fmin(fmax(meter->recent_ambiguity, 0), 1));
}

static void count_frame(ctg_meter *meter, const ctg_frame *frame) {
    int64_t place = meter->frame_count++ + CTG_FRAMES_PER_ROW / 2;
    int *present = &meter->present[place / CTG_FRAMES_PER_ROW % meter->waiting_rows];
    if (place % CTG_FRAMES_PER_ROW == 0)
        *present = 0;
    *present += !ctg_frame_is_missing(frame);
}

static bool has_signal(const ctg_meter *meter, int64_t row) {
    return meter->present[row % meter->waiting_rows] >= CTG_FRAMES_PER_ROW / 2;
}

/* Returns whether a row is clear enough. One that is not hardly lowers the bar for the next. */
static bool note_clarity(ctg_meter *meter, double clarity) {
    if (meter->measured_rows++ == 0)
        meter->usual_clarity = clarity;
    double share = meter->unclear_rows >= DROPOUT_ROWS ? RESUMING_CLARITY : MIN_RELATIVE_CLARITY;
    bool clear = clarity >= fmax(MIN_CLARITY, share * meter->usual_clarity);
    meter->unclear_rows = clear ? 0 : meter->unclear_rows + 1;
    double update = fmax(CLARITY_UPDATE, 1 / (double)meter->measured_rows);
    meter->usual_clarity += (clear ? update : UNCLEAR_UPDATE) * (clarity - meter->usual_clarity);
    return clear;
}

static ctg_reading judge_row(ctg_meter *meter, int64_t index) {
    double tracked = meter->choice.period;
    ctg_reading row = {.bpm = NAN, .other_bpm = NAN};
    meter->untracked_rows = isnan(tracked) ? meter->untracked_rows + 1 : 0;
    meter->unclear_rows += isnan(tracked) != 0;
    if (meter->untracked_rows > FORGETTING_ROWS)
        meter->measured_rows = 0;
    if (isnan(tracked) || !has_signal(meter, index))
        return row;
    measurement measured = measure(meter, index, tracked);
    const ctg_search *search = &meter->search;
    double bpm = 60 * CTG_LAG_HZ / measured.lag;
    if (!note_clarity(meter, measured.clarity) || bpm * RANGE_TOLERANCE < search->min_bpm ||
        bpm > search->max_bpm * RANGE_TOLERANCE)
        return row;
    row.bpm = fmin(fmax(bpm, search->min_bpm), search->max_bpm);
    row.other_bpm = row.bpm * tracked / meter->choice.other_period;
    meter->recent_ambiguity +=
        AMBIGUITY_UPDATE * (ambiguity(meter, measured.lag) - meter->recent_ambiguity);
    row.quality = trust(meter) * fmin(measured.clarity / FULL_CLARITY, 1);
    row.beat_trust = trust(meter) * fmin(fmax(meter->usual_clarity, 0) / BEAT_CLARITY, 1);
    return row;
}

bool ctg_meter_step(ctg_meter *meter, const ctg_frame *envelopes, ctg_reading *reading) {
    count_frame(meter, envelopes);
    ctg_correlogram *newest = &meter->rows[meter->row_count % meter->kept];
    if (!ctg_periodicity_step(meter->periodicity, envelopes, newest) || ++meter->row_count < 2)
        return false;
    /* The tracker sees each row blended with its two neighbours, so it runs one behind. */
    int64_t tracked_row = meter->row_count - 2;
    average_rows(meter, tracked_row, 2);
    double tracked = ctg_tracker_step(meter->tracker, &meter->sum);
    if (tracked_row < meter->search.hindsight ||
        !ctg_doubling_step(meter->doubling, ctg_periodicity_envelopes(meter->periodicity), tracked,
                           &meter->choice))
        return false;
    *reading = judge_row(meter, meter->rows_done++);
    return true;
}

const ctg_period_choice *ctg_meter_choice(const ctg_meter *meter) {
    return &meter->choice;
}
