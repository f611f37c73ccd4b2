/*
 * Finds the beats of a pulse wave at the maxima of its first derivative, taken with a derivative-
 * of-Gaussian filter. A beat is accepted if its cycle correlates with the one before. The rules are
 * our own, and their limits were set on the four intensive-care records that ctg-accuracy(7) lists.
 */
#include "sources/pulse/upstroke.h"

#include <math.h>

#include "core/rounding.h"
#include "dsp/history.h"
#include "dsp/period.h"
#include "sources/pulse/cycle.h"

enum { MAX_HALF_WIDTH = 24 }; /* Three widths of the slope filter, at under 50 samples a cycle. */

/* In shortest periods. */
static const double SLOPE_WIDTH = 0.12, MIN_WINDOW = 24;
/* In longest periods. A row waits for one of these and the look ahead: 2.8 s for a heart. */
static const double WINDOW = 4, LOOK_AHEAD = 0.4, UPDATE = 0.25;
/* In current periods. */
static const double REFRACTORY = 0.55, MAX_INTERVAL = 1.5, SHAPE_BEFORE = 0.4, SHAPE_AFTER = 0.3;

static const double MIN_CORRELATION = 0.8; /* Of a cycle's slopes to those of the one before. */
static const double MAX_HEIGHT_RATIO = 3;  /* Between their steepest rises. */
static const double MIN_FALL_SHARE = 0.05; /* Of the rise: a staircase is no wave. */
static const double RANGE_MARGIN = 1.02;
/* Weak alternate beats double the period for a moment, so a jump must last to be accepted. */
static const double MAX_PERIOD_RATIO = 1.5;
enum { UPDATES_TO_ACCEPT = 12 };

typedef struct {
    int64_t at;    /* The sample at which it is steepest. */
    double time_s; /* NaN if there is none, or a gap has come since. */
    double height;
    bool is_beat;
} upstroke;

typedef struct {
    const ctg_method_setup *setup;
    ctg_wave wave;
    double kernel[MAX_HALF_WIDTH + 1];
    size_t half_width, ahead, update;
    ctg_history samples, slopes;
    double *scratch;
    int64_t now;   /* The sample being tested, which is `ahead` before the latest slope. */
    double period; /* In samples; NaN while the wave has none. */
    double accepted_period;
    int unconfirmed_updates; /* Since that was last found. */
    upstroke last;
    int64_t rows;
} upstroke_state;

static void close_upstroke(void *opaque) {
    upstroke_state *state = opaque;
    if (!state)
        return;
    free(state->samples.values);
    free(state->slopes.values);
    free(state->scratch);
    free(state);
}

static void *open_upstroke(const ctg_method_setup *setup, ctg_error *error) {
    ctg_wave wave;
    if (!ctg_wave_start(&wave, setup, error))
        return NULL;
    upstroke_state *state = ctg_allocate(1, sizeof *state, error);
    if (!state)
        return NULL;
    double width = fmax(SLOPE_WIDTH * wave.shortest, 0.7);
    *state = (upstroke_state){.setup = setup,
                              .wave = wave,
                              .half_width = ctg_min_size((size_t)ceil(3 * width), MAX_HALF_WIDTH),
                              .ahead = (size_t)ceil(LOOK_AHEAD * wave.longest),
                              .update = (size_t)ceil(UPDATE * wave.longest),
                              .period = NAN,
                              .accepted_period = NAN,
                              .last.time_s = NAN};
    state->now = -(int64_t)(state->half_width + state->ahead);
    for (size_t k = 1; k <= state->half_width; k++)
        state->kernel[k] = (double)k * exp(-0.5 * pow((double)k / width, 2));
    size_t window = (size_t)ceil(fmax(WINDOW * wave.longest, MIN_WINDOW * wave.shortest));
    if (ctg_history_init_missing(&state->samples, 2 * state->half_width + 1, error) &&
        ctg_history_init_missing(&state->slopes, window, error) &&
        (state->scratch = ctg_allocate(2 * window, sizeof(double), error)))
        return state;
    close_upstroke(state);
    return NULL;
}

/* The derivative of a Gaussian: symmetric, so its delay is exact, and 0 on a flat line. */
static double latest_slope(const upstroke_state *state) {
    const double *centre = ctg_history_view(&state->samples) + state->half_width;
    double slope = isnan(*centre) ? NAN : 0;
    for (size_t k = 1; k <= state->half_width; k++)
        slope += state->kernel[k] * (centre[k] - *(centre - k));
    return slope;
}

static double seconds_at(const upstroke_state *state, double sample) {
    return state->wave.first_s + sample / state->wave.rate_hz;
}

/* A share of the current period in samples, as far as the slopes ahead are known. */
static ptrdiff_t span_ahead(const upstroke_state *state, double periods) {
    return (ptrdiff_t)fmin(ceil(periods * state->period), (double)state->ahead);
}

static bool is_steepest(const upstroke_state *state, const double *slope) {
    if (!(slope[0] > 0 && slope[0] > slope[-1] && slope[0] >= slope[1]))
        return false;
    double fall = 0;
    ptrdiff_t after = span_ahead(state, REFRACTORY);
    for (ptrdiff_t k = -(ptrdiff_t)(REFRACTORY * state->period); k <= after; k++) {
        if (slope[k] > slope[0] || (k < 0 && slope[k] == slope[0]))
            return false;
        fall = fmax(fall, -slope[k]);
    }
    return fall >= MIN_FALL_SHARE * slope[0];
}

/* The centre of the rise's upper half, which noise moves less than it does the top. */
static double centre_offset(const upstroke_state *state, const double *slope) {
    double half = slope[0] / 2, sum = half, moment = 0;
    ptrdiff_t reach = span_ahead(state, SHAPE_AFTER);
    for (ptrdiff_t step = -1; step <= 1; step += 2) {
        for (ptrdiff_t k = step; k * step <= reach && slope[k] > half; k += step) {
            sum += slope[k] - half;
            moment += (double)k * (slope[k] - half);
        }
    }
    return moment / sum;
}

static double longest_interval_s(const upstroke_state *state) {
    return fmin(MAX_INTERVAL * state->period, RANGE_MARGIN * state->wave.longest) /
           state->wave.rate_hz;
}

/* The correlation of this upstroke with the last; 0 if they cannot be neighbouring cycles. */
static double correlation_with_last(const upstroke_state *state, const double *slope,
                                    double time_s) {
    const upstroke *last = &state->last;
    double interval_s = time_s - last->time_s;
    if (!(interval_s <= longest_interval_s(state)) ||
        interval_s * state->wave.rate_hz * RANGE_MARGIN < state->wave.shortest ||
        slope[0] > MAX_HEIGHT_RATIO * last->height || last->height > MAX_HEIGHT_RATIO * slope[0])
        return 0;
    ptrdiff_t before = (ptrdiff_t)(SHAPE_BEFORE * state->period);
    size_t count = (size_t)(before + span_ahead(state, SHAPE_AFTER) + 1);
    const double *current = slope - before, *earlier = current - (state->now - last->at);
    for (size_t i = 0; i < count; i++)
        if (isnan(current[i]) || isnan(earlier[i]))
            return 0;
    return ctg_positive_correlation(current, earlier, count);
}

static bool give_rows(upstroke_state *state, double end_s, ctg_trace_row row, ctg_error *error) {
    for (; (double)state->rows / CTG_TRACE_HZ < end_s; state->rows++)
        if (state->setup->trace && !ctg_trace_append(state->setup->trace, &row, error))
            return false;
    return true;
}

static bool take_upstroke(upstroke_state *state, const double *slope, ctg_error *error) {
    double time_s = seconds_at(state, (double)state->now + centre_offset(state, slope));
    ctg_beat beat = {time_s, NAN, correlation_with_last(state, slope, time_s), 0};
    bool is_beat = beat.quality >= MIN_CORRELATION;
    ctg_trace_row row = ctg_trace_lost_row();
    if (is_beat && state->last.is_beat) {
        beat.rr_ms = 1000 * (time_s - state->last.time_s);
        row.status = CTG_STATUS_OK;
        row.fhr_bpm = 60000 / ctg_rounded_beat(beat).rr_ms;
        row.quality = beat.quality;
    }
    state->last = (upstroke){state->now, time_s, slope[0], is_beat};
    return give_rows(state, time_s, row, error) &&
           (!is_beat || !state->setup->beats || ctg_beats_append(state->setup->beats, beat, error));
}

static void update_period(upstroke_state *state) {
    double period = ctg_cycle_length(&state->wave, ctg_history_view(&state->slopes),
                                     state->slopes.length, state->scratch);
    bool jumps = fabs(log(period / state->accepted_period)) > log(MAX_PERIOD_RATIO);
    state->period = jumps ? NAN : period;
    if (!isnan(state->period) || ++state->unconfirmed_updates == UPDATES_TO_ACCEPT) {
        state->accepted_period = period;
        state->unconfirmed_updates = 0;
    }
}

static bool take_sample(upstroke_state *state, double sample, ctg_error *error) {
    ctg_history_push(&state->samples, sample);
    ctg_history_push(&state->slopes, latest_slope(state));
    const double *slopes = ctg_history_view(&state->slopes);
    const double *slope = slopes + state->slopes.length - 1 - state->ahead;
    if (state->now % (int64_t)state->update == 0)
        update_period(state);

    double now_s = seconds_at(state, (double)state->now);
    if (isnan(*slope) || isnan(state->period) ||
        now_s - state->last.time_s > longest_interval_s(state))
        state->last = (upstroke){.time_s = NAN};
    if (!isnan(state->period) && is_steepest(state, slope) && !take_upstroke(state, slope, error))
        return false;
    state->now++;
    return state->last.is_beat || give_rows(state, now_s, ctg_trace_lost_row(), error);
}

static bool push_upstroke(void *opaque, const ctg_samples *block, ctg_error *error) {
    upstroke_state *state = opaque;
    for (size_t i = 0; i < block->count; i++) {
        double sample;
        if (ctg_wave_step(&state->wave, block->values[i], &sample) &&
            !take_sample(state, sample, error))
            return false;
    }
    return true;
}

static bool finish_upstroke(void *opaque, ctg_error *error) {
    upstroke_state *state = opaque;
    for (size_t i = 0; i < state->half_width + state->ahead; i++)
        if (!take_sample(state, NAN, error))
            return false;
    return true;
}

const ctg_method ctg_pulse_upstroke = {
    .source = "pulse",
    .name = "upstroke",
    .gives = CTG_TRACE | CTG_BEATS,
    .min_duration_s = 5,
    .open = open_upstroke,
    .push = push_upstroke,
    .finish = finish_upstroke,
    .close = close_upstroke,
};
