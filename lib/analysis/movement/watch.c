#include "analysis/movement/watch.h"

#include <math.h>

#include "analysis/movement/burst.h"
#include "analysis/movement/health.h"
#include "core/array.h"
#include "dsp/stats.h"
#include "dsp/vector.h"

/* In steps. */
enum {
    SECOND = CTG_STEPS_A_SECOND,
    WARM_UP = SECOND,     /* Before this a level lacks its past. */
    PRIMING = 8 * SECOND, /* Seen ahead to learn a quiet level afresh. */
    LEAD_IN = 2 * SECOND, /* How far a burst's foot may lie before it is noticed. */
    LONGEST_MOVEMENT = 30 * SECOND,
    LONGEST_MATERNAL = 300 * SECOND,
    HEART_MEMORY = 20 * SECOND, /* A roll may take the heart out of reach for a while. */
    TURN_REACH = 6 * SECOND,    /* A burst this near explains a change in the QRS. */
    TURN_HALF = SECOND,
};

static const float QUIET_GAIN = 1.0F / (5 * SECOND), USUAL_GAIN = 1.0F / (40 * SECOND);
static const float RECENT_GAIN = 1.0F / (2 * SECOND);
static const float MOST_BELIEVED = 1.5F; /* Times the quiet level, when learning from a row. */
static const float DEEPEST_LULL = 0.85F; /* Of the usual level, lest a lull's end be a burst. */
static const float TINY = 1e-18F;        /* Keeps a level above 0. */
static const float FIRST_SCATTER = 0.07F, SCATTERS = 6; /* Of the fetal sign at rest. */
static const float FOOT_SHARE = 0.5F;                   /* Of the threshold's height. */
static const float TAIL_SHARE = 0.04F;                  /* Of the burst's. */
static const float DRIFT_A_STEP = 0.025F / SECOND, MOST_DRIFT = 2;
static const float LEAST_FALL = 1.25F; /* From a burst to a quiet that has risen under it. */
static const double PRIMING_QUANTILE = 0.35;

typedef enum { AT_REST, IN_TURN, IN_BURST, IN_LOSS } phase;

struct ctg_watch {
    ctg_watch_setup setup;
    ctg_health health;
    size_t columns;
    int64_t gap, next, listened, last_heard;
    int64_t free_from; /* Where the last event ended. */

    ctg_burst_levels levels; /* Its quiet levels are the current ones. */
    float usual[CTG_MAX_CHART_LEVELS], rises[CTG_MAX_CHART_LEVELS];
    float least_rise, rest_sign, recent_sign, rest_scatter;
    ctg_level_range range;

    phase phase;
    int64_t first,
        last; /* Of what is under way; at rest, `first` is where the sign left the floor. */
    float fetal_peak, maternal_peak, turn;
    ctg_fault fault;
};

static void forget_quiet(ctg_watch *watch) {
    for (size_t c = 0; c < watch->columns; c++)
        watch->levels.quiet[c] = NAN;
}

ctg_watch *ctg_watch_new(const ctg_watch_setup *setup, ctg_error *error) {
    ctg_watch *watch = ctg_allocate(1, sizeof *watch, error);
    if (!watch)
        return NULL;
    ctg_movement_source source = setup->leads->source;
    double depth = setup->leads->depth;
    watch->setup = *setup;
    watch->health.channels = setup->channels;
    watch->health.origin_s = setup->origin_s;
    watch->health.are_electrodes = source == CTG_MOVEMENT_ARRAY || source == CTG_MOVEMENT_ABDOMINAL;
    watch->health.warnings = setup->warnings;
    watch->columns = CTG_CHART_ROUGH * setup->leads->count;
    watch->gap = llround(fmax(setup->options->gap_s * SECOND, 1));
    watch->last_heard = -HEART_MEMORY - 1;
    watch->least_rise = (float)((1 + depth) / (1 - depth));
    watch->rest_sign = watch->recent_sign = 1;
    watch->rest_scatter = FIRST_SCATTER;
    forget_quiet(watch);
    ctg_range_init(&watch->range, 2 * setup->leads->count, setup->options->window_s);
    ctg_tally_start(setup->tally, setup->origin_s);
    return watch;
}

static double time_of(const ctg_watch *watch, int64_t step) {
    return watch->setup.origin_s + (double)step / SECOND;
}

static int64_t later(int64_t a, int64_t b) {
    return a > b ? a : b;
}

static void prime(ctg_watch *watch, size_t column, int64_t end) {
    double ahead[PRIMING];
    size_t count = 0;
    for (int64_t step = watch->next; step < end && step < watch->next + PRIMING; step++)
        ahead[count++] = ctg_chart_row(watch->setup.chart, step)[column];
    count = ctg_copy_present(ahead, count, ahead);
    watch->usual[column] = watch->levels.quiet[column] =
        (float)ctg_quantile(ahead, count, PRIMING_QUANTILE) + TINY;
}

/* Returns false if a quiet level must be learnt from rows that are still to come. */
static bool find_rises(ctg_watch *watch, const float *row, int64_t end, bool is_last) {
    float *quiet = watch->levels.quiet;
    int unlearnt = 0;
    for (size_t c = 0; c < watch->columns; c++)
        unlearnt += (row[c] >= 0) & !(quiet[c] > 0);
    if (unlearnt > 0 && !is_last && watch->next + PRIMING > end)
        return false;
    for (size_t c = 0; unlearnt > 0 && c < watch->columns; c++)
        if (!isnan(row[c]) && isnan(quiet[c]))
            prime(watch, c, end);
    for (size_t c = 0; c < watch->columns; c++) {
        quiet[c] += 0 * row[c]; /* A lead that is left out may come back changed. */
        watch->rises[c] = (row[c] + TINY) / quiet[c];
    }
    return true;
}

static void learn_quiet(ctg_watch *watch, const float *row) {
    for (size_t c = 0; c < watch->columns; c++) {
        float quiet = watch->levels.quiet[c], usual = watch->usual[c];
        float level = ctg_lesser(row[c] + TINY, MOST_BELIEVED * quiet);
        watch->usual[c] = usual + USUAL_GAIN * (level - usual);
        watch->levels.quiet[c] =
            ctg_greater(DEEPEST_LULL * usual, quiet + QUIET_GAIN * (level - quiet));
    }
}

/* A restless signal needs a higher threshold than the depth alone sets. */
static float threshold(const ctg_watch *watch) {
    if (watch->setup.leads->method == CTG_MOVEMENT_CLASSIC)
        return watch->least_rise;
    return ctg_greater(watch->least_rise, watch->rest_sign + SCATTERS * watch->rest_scatter);
}

static float foot(const ctg_watch *watch) {
    return watch->rest_sign + FOOT_SHARE * (threshold(watch) - watch->rest_sign);
}

/* The quiet cannot be seen during a burst, and may be rising as fast as a contraction lifts it. */
static bool goes_on(const ctg_watch *watch, ctg_motion_signs signs) {
    float drift = ctg_lesser(1 + DRIFT_A_STEP * (float)(watch->next - watch->first), MOST_DRIFT);
    float maternal_foot = watch->maternal_peak >= CTG_MATERNAL_RISE
                              ? drift * (1 + FOOT_SHARE * (CTG_MATERNAL_RISE - 1))
                              : CTG_MATERNAL_RISE;
    return signs.maternal >= maternal_foot ||
           signs.fetal >=
               ctg_greater(drift * foot(watch), 1 + TAIL_SHARE * (watch->fetal_peak - 1));
}

/* Sets `means` to each level's over some rows, and returns their fetal sign. */
static float mean_sign(const ctg_watch *watch, int64_t first, int64_t last, float *means) {
    float rises[CTG_MAX_CHART_LEVELS];
    for (size_t c = 0; c < watch->columns; c++) {
        float sum = 0;
        for (int64_t step = first; step <= last; step++)
            sum += ctg_chart_row(watch->setup.chart, step)[c];
        means[c] = sum / (float)(last - first + 1) + TINY;
        rises[c] = means[c] / watch->levels.quiet[c];
    }
    return ctg_read_signs(watch->setup.leads, rises, means).fetal;
}

/* A row's level reaches a step back, and so does a burst. */
static int64_t onset(const ctg_watch *watch) {
    return later(watch->first - 1, watch->free_from);
}

static bool emit(ctg_watch *watch, const ctg_span *span, int64_t end, ctg_error *error) {
    watch->phase = AT_REST;
    watch->free_from = end;
    return ctg_tally_add(watch->setup.tally, span, error);
}

static bool end_burst(ctg_watch *watch, ctg_error *error) {
    const ctg_watch_setup *setup = &watch->setup;
    int64_t first = watch->first, last = watch->last;
    ctg_burst_survey(setup->chart, first, last, &watch->levels);
    ctg_who_moved who = watch->maternal_peak >= CTG_MATERNAL_RISE
                            ? CTG_MOTHER_MOVED
                            : ctg_who_made_burst(setup->leads, &watch->levels);
    if (who == CTG_NOBODY_MOVED || first == last) { /* Two heartbeats at once can raise one row. */
        watch->phase = AT_REST;
        return true;
    }
    ctg_span span = ctg_span_of(who == CTG_FETUS_MOVED ? CTG_SPAN_MOVEMENT : CTG_SPAN_MATERNAL,
                                NULL, time_of(watch, onset(watch)), time_of(watch, last + 1));
    const float *weights = setup->leads->weights;
    ctg_burst_measure(setup->chart, first, last, weights, &watch->levels, &span);
    if (who == CTG_FETUS_MOVED) {
        span.measures[CTG_MOVEMENT_ABOVE_S] = ctg_burst_above_s(setup->chart, first, last, weights,
                                                                &watch->range, setup->options->k1);
        span.measures[CTG_MOVEMENT_QRS_CHANGE] = round(100.0 * watch->turn) / 100;
    }
    return emit(watch, &span, last + 1, error);
}

static bool end_loss(ctg_watch *watch, ctg_error *error) {
    ctg_span span = ctg_span_of(CTG_SPAN_LOSS, ctg_fault_name(watch->fault),
                                time_of(watch, watch->first), time_of(watch, watch->next));
    watch->first = watch->next;
    return emit(watch, &span, watch->next, error);
}

/* Fetal activity that is not seen to end cannot be told from a fault, and is lost with it. */
static bool begin_loss(ctg_watch *watch, ctg_fault fault, ctg_error *error) {
    if (watch->phase == IN_LOSS)
        return true;
    if (watch->phase == IN_BURST && watch->maternal_peak >= CTG_MATERNAL_RISE &&
        !end_burst(watch, error))
        return false;
    if (watch->phase != AT_REST)
        watch->first = onset(watch);
    else
        watch->first = watch->next > WARM_UP ? watch->next : 0;
    watch->phase = IN_LOSS;
    watch->fault = fault;
    return true;
}

static void begin_burst(ctg_watch *watch, int64_t first, phase kind) {
    if (watch->phase != IN_TURN)
        watch->turn = NAN;
    watch->phase = kind;
    watch->first = later(first, watch->free_from);
    watch->last = watch->next;
    watch->fetal_peak = watch->maternal_peak = 0;
}

/* A level that rose and stayed up is a new quiet, and no movement. */
static bool return_to_rest(ctg_watch *watch, ctg_error *error) {
    float means[CTG_MAX_CHART_LEVELS] = {0};
    float during = mean_sign(watch, watch->first, watch->last, means);
    float after = mean_sign(watch, watch->last + 1, watch->next, means);
    bool has_risen = after >= foot(watch);
    bool is_step =
        has_risen && during < LEAST_FALL * after && watch->maternal_peak < CTG_MATERNAL_RISE;
    bool done = is_step || end_burst(watch, error);
    for (size_t c = 0; has_risen && c < watch->columns; c++)
        watch->levels.quiet[c] = ctg_greater(means[c], watch->levels.quiet[c]);
    watch->phase = AT_REST;
    watch->first = watch->next + 1;
    return done;
}

static bool follow_burst(ctg_watch *watch, ctg_motion_signs signs, float turn, ctg_error *error) {
    watch->turn = fmaxf(watch->turn, turn);
    if (goes_on(watch, signs)) {
        watch->last = watch->next;
        watch->fetal_peak = ctg_greater(signs.fetal, watch->fetal_peak);
        watch->maternal_peak = ctg_greater(signs.maternal, watch->maternal_peak);
    }
    bool is_hers = watch->maternal_peak >= CTG_MATERNAL_RISE;
    if (watch->last - watch->first >= (is_hers ? LONGEST_MATERNAL : LONGEST_MOVEMENT)) {
        forget_quiet(watch);
        return begin_loss(watch, CTG_FAULT_UNSTEADY, error);
    }
    return watch->next - watch->last < watch->gap || return_to_rest(watch, error);
}

static void rest(ctg_watch *watch, const float *row, float sign) {
    learn_quiet(watch, row);
    ctg_range_add(&watch->range, watch->next, row);
    watch->rest_sign += USUAL_GAIN * (sign - watch->rest_sign);
    watch->recent_sign += RECENT_GAIN * (sign - watch->recent_sign);
    watch->rest_scatter += USUAL_GAIN * (fabsf(sign - watch->recent_sign) - watch->rest_scatter);
}

/* A turn of the heart that no burst explains is a movement by itself. */
static bool follow_turn(ctg_watch *watch, float turn, ctg_error *error) {
    bool is_explained = watch->free_from > 0 && watch->next - watch->free_from < TURN_REACH;
    if (watch->phase == AT_REST && !isnan(turn) && !is_explained) {
        begin_burst(watch, watch->next - TURN_HALF, IN_TURN);
        watch->last += TURN_HALF;
        watch->turn = turn;
    }
    if (watch->phase != IN_TURN || watch->next < watch->last - TURN_HALF + TURN_REACH)
        return true;
    bool done = end_burst(watch, error);
    watch->first = watch->next + 1;
    return done;
}

static bool hears_heart(ctg_watch *watch, int64_t end) {
    for (; watch->listened < end && watch->listened < watch->next + CTG_HEALTH_LAG;
         watch->listened++)
        if (ctg_chart_notes(watch->setup.chart, watch->listened)[CTG_CHART_HEARD] > 0)
            watch->last_heard = watch->listened;
    return watch->next - watch->last_heard <= HEART_MEMORY;
}

static bool take_row(ctg_watch *watch, const float *row, int64_t end, ctg_error *error) {
    const float *notes = ctg_chart_notes(watch->setup.chart, watch->next);
    ctg_motion_signs signs = ctg_read_signs(watch->setup.leads, watch->rises, row);
    bool lacks_heart = watch->setup.needs_heart && !hears_heart(watch, end);
    if (isnan(signs.fetal)) {
        float fault = notes[CTG_CHART_FAULT];
        return begin_loss(watch, isnan(fault) ? CTG_FAULT_MISSING : (ctg_fault)fault, error);
    }
    if (lacks_heart) {
        forget_quiet(watch);
        return begin_loss(watch, CTG_FAULT_NO_HEART, error);
    }
    if (watch->phase == IN_LOSS && !end_loss(watch, error))
        return false;
    if (watch->phase != IN_BURST &&
        (signs.fetal >= threshold(watch) || signs.maternal >= CTG_MATERNAL_RISE))
        begin_burst(watch, watch->phase == IN_TURN ? watch->next : watch->first, IN_BURST);
    if (watch->phase == IN_BURST)
        return follow_burst(watch, signs, notes[CTG_CHART_TURN], error);
    if (watch->phase == AT_REST)
        watch->first = signs.fetal >= foot(watch) ? later(watch->first, watch->next - LEAD_IN)
                                                  : watch->next + 1;
    rest(watch, row, signs.fetal);
    return follow_turn(watch, notes[CTG_CHART_TURN], error);
}

static bool finish(ctg_watch *watch, int64_t end, ctg_error *error) {
    bool is_over = watch->last + 1 < end;
    if ((watch->phase == IN_BURST || watch->phase == IN_TURN) &&
        !(is_over ? end_burst(watch, error) : begin_loss(watch, CTG_FAULT_UNSTEADY, error)))
        return false;
    if (watch->phase == IN_LOSS && watch->first < end && !end_loss(watch, error))
        return false;
    return ctg_tally_pass(watch->setup.tally, time_of(watch, end), error);
}

bool ctg_watch_advance(ctg_watch *watch, int64_t end, bool is_last, ctg_error *error) {
    ctg_chart *chart = watch->setup.chart;
    if (!ctg_chart_reach(chart, end, error))
        return false;
    ctg_health_examine(&watch->health, chart, end);
    int64_t settled = is_last ? end : end - CTG_HEALTH_LAG;
    for (; watch->next < settled; watch->next++) {
        const float *row = ctg_chart_row(chart, watch->next);
        if (watch->next < WARM_UP) {
            watch->first = WARM_UP;
            continue;
        }
        if (!find_rises(watch, row, settled, is_last))
            break;
        if (!take_row(watch, row, end, error))
            return false;
    }
    if (is_last)
        return finish(watch, end, error);
    int64_t undecided = later(watch->first - WARM_UP - TURN_HALF, 0);
    ctg_chart_forget(chart, watch->phase == IN_LOSS ? watch->next - LEAD_IN : undecided);
    return ctg_tally_pass(watch->setup.tally, time_of(watch, undecided), error);
}
