/* Burst detection by a double threshold (hysteresis) on each level's ratio to its background, which
 * is an exponential average that is frozen during a burst. The design is our own. Its constants
 * were set on simulations (seeds 1 to 8), and checked on bursts added to real abdominal leads. */
#include "analysis/movement/burst_detector.h"

#include <math.h>

#include "analysis/movement/burst_measures.h"
#include "analysis/movement/lead_quality.h"
#include "core/array.h"
#include "dsp/stats.h"
#include "dsp/vector.h"

/* In steps. */
enum {
    SECOND = CTG_STEPS_A_SECOND,
    WARM_UP = SECOND,        /* Before this a level lacks its past. */
    LOOK_AHEAD = 8 * SECOND, /* Seen ahead to learn a background level afresh. */
    LEAD_IN = 2 * SECOND,    /* How far a burst's onset may lie before it is noticed. */
    LONGEST_MOVEMENT = 30 * SECOND,
    LONGEST_MATERNAL = 300 * SECOND,
    HEART_MEMORY = 20 * SECOND,    /* A roll may take the heart out of reach for a while. */
    QRS_CHANGE_REACH = 6 * SECOND, /* A burst this near explains a change in the QRS. */
    QRS_CHANGE_HALF = SECOND,
};

static const float BACKGROUND_GAIN = 1.0F / (5 * SECOND), USUAL_GAIN = 1.0F / (40 * SECOND);
static const float RECENT_GAIN = 1.0F / (2 * SECOND);
static const float CLIP_RATIO = 1.5F; /* Times the background level, when learning from a row. */
static const float LOWEST_BACKGROUND =
    0.85F;                        /* Of the usual level, so that a dip's end is no burst. */
static const float TINY = 1e-18F; /* Keeps a level above 0. */
static const float FIRST_DEVIATION = 0.07F, DEVIATIONS = 6; /* Of the fetal score at rest. */
static const float HYSTERESIS_SHARE = 0.5F;                 /* Of the threshold's height. */
static const float TAIL_SHARE = 0.04F;                      /* Of the burst's. */
static const float DRIFT_A_STEP = 0.025F / SECOND, MOST_DRIFT = 2;
static const float LEAST_FALL = 1.25F; /* From a burst to a background that has risen under it. */
static const double BACKGROUND_QUANTILE = 0.35;

typedef enum { AT_REST, IN_QRS_CHANGE, IN_BURST, IN_LOSS } phase;

struct ctg_burst_detector {
    ctg_burst_detector_setup setup;
    ctg_lead_quality quality;
    size_t columns;
    int64_t gap, next, heart_searched, last_heart;
    int64_t free_from; /* Where the last event ended. */

    ctg_burst_levels levels; /* Its background levels are the current ones. */
    float usual[CTG_MAX_LEVEL_COLUMNS], rises[CTG_MAX_LEVEL_COLUMNS];
    float least_rise, rest_score, recent_score, rest_deviation;
    ctg_level_range range;

    phase phase;
    int64_t first,
        last; /* Of what is under way; at rest, `first` is where the score left the floor. */
    float fetal_peak, maternal_peak, qrs_change;
    ctg_fault fault;
};

static void reset_background(ctg_burst_detector *detector) {
    for (size_t c = 0; c < detector->columns; c++)
        detector->levels.background[c] = NAN;
}

ctg_burst_detector *ctg_burst_detector_new(const ctg_burst_detector_setup *setup,
                                           ctg_error *error) {
    ctg_burst_detector *detector = ctg_allocate(1, sizeof *detector, error);
    if (!detector)
        return NULL;
    ctg_movement_source source = setup->leads->source;
    double depth = setup->leads->depth;
    detector->setup = *setup;
    detector->quality.channels = setup->channels;
    detector->quality.origin_s = setup->origin_s;
    detector->quality.are_electrodes =
        source == CTG_MOVEMENT_ARRAY || source == CTG_MOVEMENT_ABDOMINAL;
    detector->quality.warnings = setup->warnings;
    detector->columns = CTG_LEVEL_RMSSD * setup->leads->count;
    detector->gap = llround(fmax(setup->options->gap_s * SECOND, 1));
    detector->last_heart = -HEART_MEMORY - 1;
    detector->least_rise = (float)((1 + depth) / (1 - depth));
    detector->rest_score = detector->recent_score = 1;
    detector->rest_deviation = FIRST_DEVIATION;
    reset_background(detector);
    ctg_range_init(&detector->range, 2 * setup->leads->count, setup->options->window_s);
    ctg_counter_start(setup->counter, setup->origin_s);
    return detector;
}

static double time_of(const ctg_burst_detector *detector, int64_t step) {
    return detector->setup.origin_s + (double)step / SECOND;
}

static int64_t later(int64_t a, int64_t b) {
    return a > b ? a : b;
}

static void estimate_background(ctg_burst_detector *detector, size_t column, int64_t end) {
    double ahead[LOOK_AHEAD];
    size_t count = 0;
    for (int64_t step = detector->next; step < end && step < detector->next + LOOK_AHEAD; step++)
        ahead[count++] = ctg_levels_row(detector->setup.buffer, step)[column];
    count = ctg_copy_present(ahead, count, ahead);
    detector->usual[column] = detector->levels.background[column] =
        (float)ctg_quantile(ahead, count, BACKGROUND_QUANTILE) + TINY;
}

/* Returns false if a background level must be learnt from rows that are still to come. */
static bool find_rises(ctg_burst_detector *detector, const float *row, int64_t end, bool is_last) {
    float *background = detector->levels.background;
    int unlearnt = 0;
    for (size_t c = 0; c < detector->columns; c++)
        unlearnt += (row[c] >= 0) & !(background[c] > 0);
    if (unlearnt > 0 && !is_last && detector->next + LOOK_AHEAD > end)
        return false;
    for (size_t c = 0; unlearnt > 0 && c < detector->columns; c++)
        if (!isnan(row[c]) && isnan(background[c]))
            estimate_background(detector, c, end);
    for (size_t c = 0; c < detector->columns; c++) {
        background[c] += 0 * row[c]; /* A lead that is left out may come back changed. */
        detector->rises[c] = (row[c] + TINY) / background[c];
    }
    return true;
}

static void update_background(ctg_burst_detector *detector, const float *row) {
    for (size_t c = 0; c < detector->columns; c++) {
        float background = detector->levels.background[c], usual = detector->usual[c];
        float level = ctg_lesser(row[c] + TINY, CLIP_RATIO * background);
        detector->usual[c] = usual + USUAL_GAIN * (level - usual);
        detector->levels.background[c] = ctg_greater(
            LOWEST_BACKGROUND * usual, background + BACKGROUND_GAIN * (level - background));
    }
}

/* A restless signal needs a higher threshold than the depth alone sets. */
static float threshold(const ctg_burst_detector *detector) {
    if (detector->setup.leads->method == CTG_MOVEMENT_CLASSIC)
        return detector->least_rise;
    return ctg_greater(detector->least_rise,
                       detector->rest_score + DEVIATIONS * detector->rest_deviation);
}

static float lower_threshold(const ctg_burst_detector *detector) {
    return detector->rest_score + HYSTERESIS_SHARE * (threshold(detector) - detector->rest_score);
}

/* The background cannot be seen during a burst, and may be rising as fast as a contraction lifts
 * it. */
static bool goes_on(const ctg_burst_detector *detector, ctg_motion_scores scores) {
    float drift =
        ctg_lesser(1 + DRIFT_A_STEP * (float)(detector->next - detector->first), MOST_DRIFT);
    float maternal_threshold = detector->maternal_peak >= CTG_MATERNAL_RISE
                                   ? drift * (1 + HYSTERESIS_SHARE * (CTG_MATERNAL_RISE - 1))
                                   : CTG_MATERNAL_RISE;
    return scores.maternal >= maternal_threshold ||
           scores.fetal >= ctg_greater(drift * lower_threshold(detector),
                                       1 + TAIL_SHARE * (detector->fetal_peak - 1));
}

/* Sets `means` to each level's over some rows, and returns their fetal score. */
static float mean_score(const ctg_burst_detector *detector, int64_t first, int64_t last,
                        float *means) {
    float rises[CTG_MAX_LEVEL_COLUMNS];
    for (size_t c = 0; c < detector->columns; c++) {
        float sum = 0;
        for (int64_t step = first; step <= last; step++)
            sum += ctg_levels_row(detector->setup.buffer, step)[c];
        means[c] = sum / (float)(last - first + 1) + TINY;
        rises[c] = means[c] / detector->levels.background[c];
    }
    return ctg_score_motion(detector->setup.leads, rises, means).fetal;
}

/* A row's level reaches a step back, and so does a burst. */
static int64_t onset(const ctg_burst_detector *detector) {
    return later(detector->first - 1, detector->free_from);
}

static bool emit(ctg_burst_detector *detector, const ctg_movement_span *span, int64_t end,
                 ctg_error *error) {
    detector->phase = AT_REST;
    detector->free_from = end;
    return ctg_counter_add(detector->setup.counter, span, error);
}

static bool end_burst(ctg_burst_detector *detector, ctg_error *error) {
    const ctg_burst_detector_setup *setup = &detector->setup;
    int64_t first = detector->first, last = detector->last;
    ctg_burst_summarise(setup->buffer, first, last, &detector->levels);
    ctg_burst_origin origin = detector->maternal_peak >= CTG_MATERNAL_RISE
                                  ? CTG_BURST_MATERNAL
                                  : ctg_classify_burst(setup->leads, &detector->levels);
    if (origin == CTG_BURST_REJECTED ||
        first == last) { /* Two heartbeats at once can raise one row. */
        detector->phase = AT_REST;
        return true;
    }
    ctg_movement_span span =
        ctg_movement_span_of(origin == CTG_BURST_FETAL ? CTG_SPAN_MOVEMENT : CTG_SPAN_MATERNAL,
                             NULL, time_of(detector, onset(detector)), time_of(detector, last + 1));
    const float *weights = setup->leads->weights;
    ctg_burst_measure(setup->buffer, first, last, weights, &detector->levels, &span);
    if (origin == CTG_BURST_FETAL) {
        span.measures[CTG_MOVEMENT_ABOVE_S] = ctg_burst_above_s(
            setup->buffer, first, last, weights, &detector->range, setup->options->k1);
        span.measures[CTG_MOVEMENT_QRS_CHANGE] = round(100.0 * detector->qrs_change) / 100;
    }
    return emit(detector, &span, last + 1, error);
}

static bool end_loss(ctg_burst_detector *detector, ctg_error *error) {
    ctg_movement_span span =
        ctg_movement_span_of(CTG_SPAN_LOSS, ctg_fault_name(detector->fault),
                             time_of(detector, detector->first), time_of(detector, detector->next));
    detector->first = detector->next;
    return emit(detector, &span, detector->next, error);
}

/* Fetal activity that is not seen to end cannot be told from a fault, and is lost with it. */
static bool begin_loss(ctg_burst_detector *detector, ctg_fault fault, ctg_error *error) {
    if (detector->phase == IN_LOSS)
        return true;
    if (detector->phase == IN_BURST && detector->maternal_peak >= CTG_MATERNAL_RISE &&
        !end_burst(detector, error))
        return false;
    if (detector->phase != AT_REST)
        detector->first = onset(detector);
    else
        detector->first = detector->next > WARM_UP ? detector->next : 0;
    detector->phase = IN_LOSS;
    detector->fault = fault;
    return true;
}

static void begin_burst(ctg_burst_detector *detector, int64_t first, phase kind) {
    if (detector->phase != IN_QRS_CHANGE)
        detector->qrs_change = NAN;
    detector->phase = kind;
    detector->first = later(first, detector->free_from);
    detector->last = detector->next;
    detector->fetal_peak = detector->maternal_peak = 0;
}

/* A level that rose and stayed up is a new background, and no movement. */
static bool return_to_rest(ctg_burst_detector *detector, ctg_error *error) {
    float means[CTG_MAX_LEVEL_COLUMNS] = {0};
    float during = mean_score(detector, detector->first, detector->last, means);
    float after = mean_score(detector, detector->last + 1, detector->next, means);
    bool has_risen = after >= lower_threshold(detector);
    bool is_step =
        has_risen && during < LEAST_FALL * after && detector->maternal_peak < CTG_MATERNAL_RISE;
    bool done = is_step || end_burst(detector, error);
    for (size_t c = 0; has_risen && c < detector->columns; c++)
        detector->levels.background[c] = ctg_greater(means[c], detector->levels.background[c]);
    detector->phase = AT_REST;
    detector->first = detector->next + 1;
    return done;
}

static bool follow_burst(ctg_burst_detector *detector, ctg_motion_scores scores, float qrs_change,
                         ctg_error *error) {
    detector->qrs_change = fmaxf(detector->qrs_change, qrs_change);
    if (goes_on(detector, scores)) {
        detector->last = detector->next;
        detector->fetal_peak = ctg_greater(scores.fetal, detector->fetal_peak);
        detector->maternal_peak = ctg_greater(scores.maternal, detector->maternal_peak);
    }
    bool is_maternal = detector->maternal_peak >= CTG_MATERNAL_RISE;
    if (detector->last - detector->first >= (is_maternal ? LONGEST_MATERNAL : LONGEST_MOVEMENT)) {
        reset_background(detector);
        return begin_loss(detector, CTG_FAULT_UNSTEADY, error);
    }
    return detector->next - detector->last < detector->gap || return_to_rest(detector, error);
}

static void rest(ctg_burst_detector *detector, const float *row, float score) {
    update_background(detector, row);
    ctg_range_add(&detector->range, detector->next, row);
    detector->rest_score += USUAL_GAIN * (score - detector->rest_score);
    detector->recent_score += RECENT_GAIN * (score - detector->recent_score);
    detector->rest_deviation +=
        USUAL_GAIN * (fabsf(score - detector->recent_score) - detector->rest_deviation);
}

/* A change of the QRS that no burst explains is a movement by itself. */
static bool follow_qrs_change(ctg_burst_detector *detector, float qrs_change, ctg_error *error) {
    bool is_explained =
        detector->free_from > 0 && detector->next - detector->free_from < QRS_CHANGE_REACH;
    if (detector->phase == AT_REST && !isnan(qrs_change) && !is_explained) {
        begin_burst(detector, detector->next - QRS_CHANGE_HALF, IN_QRS_CHANGE);
        detector->last += QRS_CHANGE_HALF;
        detector->qrs_change = qrs_change;
    }
    if (detector->phase != IN_QRS_CHANGE ||
        detector->next < detector->last - QRS_CHANGE_HALF + QRS_CHANGE_REACH)
        return true;
    bool done = end_burst(detector, error);
    detector->first = detector->next + 1;
    return done;
}

static bool has_recent_heart(ctg_burst_detector *detector, int64_t end) {
    for (; detector->heart_searched < end &&
           detector->heart_searched < detector->next + CTG_FAULT_LAG;
         detector->heart_searched++)
        if (ctg_levels_notes(detector->setup.buffer,
                             detector->heart_searched)[CTG_NOTE_HEART_FOUND] > 0)
            detector->last_heart = detector->heart_searched;
    return detector->next - detector->last_heart <= HEART_MEMORY;
}

static bool take_row(ctg_burst_detector *detector, const float *row, int64_t end,
                     ctg_error *error) {
    const float *notes = ctg_levels_notes(detector->setup.buffer, detector->next);
    ctg_motion_scores scores = ctg_score_motion(detector->setup.leads, detector->rises, row);
    bool lacks_heart = detector->setup.needs_heart && !has_recent_heart(detector, end);
    if (isnan(scores.fetal)) {
        float fault = notes[CTG_NOTE_FAULT];
        return begin_loss(detector, isnan(fault) ? CTG_FAULT_MISSING : (ctg_fault)fault, error);
    }
    if (lacks_heart) {
        reset_background(detector);
        return begin_loss(detector, CTG_FAULT_NO_HEART, error);
    }
    if (detector->phase == IN_LOSS && !end_loss(detector, error))
        return false;
    if (detector->phase != IN_BURST &&
        (scores.fetal >= threshold(detector) || scores.maternal >= CTG_MATERNAL_RISE))
        begin_burst(detector, detector->phase == IN_QRS_CHANGE ? detector->next : detector->first,
                    IN_BURST);
    if (detector->phase == IN_BURST)
        return follow_burst(detector, scores, notes[CTG_NOTE_QRS_CHANGE], error);
    if (detector->phase == AT_REST)
        detector->first = scores.fetal >= lower_threshold(detector)
                              ? later(detector->first, detector->next - LEAD_IN)
                              : detector->next + 1;
    rest(detector, row, scores.fetal);
    return follow_qrs_change(detector, notes[CTG_NOTE_QRS_CHANGE], error);
}

static bool finish(ctg_burst_detector *detector, int64_t end, ctg_error *error) {
    bool is_over = detector->last + 1 < end;
    if ((detector->phase == IN_BURST || detector->phase == IN_QRS_CHANGE) &&
        !(is_over ? end_burst(detector, error) : begin_loss(detector, CTG_FAULT_UNSTEADY, error)))
        return false;
    if (detector->phase == IN_LOSS && detector->first < end && !end_loss(detector, error))
        return false;
    return ctg_counter_advance(detector->setup.counter, time_of(detector, end), error);
}

bool ctg_burst_detector_advance(ctg_burst_detector *detector, int64_t end, bool is_last,
                                ctg_error *error) {
    ctg_level_buffer *buffer = detector->setup.buffer;
    if (!ctg_levels_extend(buffer, end, error))
        return false;
    ctg_lead_quality_update(&detector->quality, buffer, end);
    int64_t settled = is_last ? end : end - CTG_FAULT_LAG;
    for (; detector->next < settled; detector->next++) {
        const float *row = ctg_levels_row(buffer, detector->next);
        if (detector->next < WARM_UP) {
            detector->first = WARM_UP;
            continue;
        }
        if (!find_rises(detector, row, settled, is_last))
            break;
        if (!take_row(detector, row, end, error))
            return false;
    }
    if (is_last)
        return finish(detector, end, error);
    int64_t undecided = later(detector->first - WARM_UP - QRS_CHANGE_HALF, 0);
    ctg_levels_discard(buffer, detector->phase == IN_LOSS ? detector->next - LEAD_IN : undecided);
    return ctg_counter_advance(detector->setup.counter, time_of(detector, undecided), error);
}
