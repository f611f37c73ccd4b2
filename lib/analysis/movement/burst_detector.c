/* Burst detection by a double threshold (hysteresis) on a fetal and a maternal score. The design is
 * our own. Its constants were set on simulations (seeds 1 to 8), and checked on real abdominal
 * leads and inertial sensors. */
#include "analysis/movement/burst_detector.h"

#include <math.h>

#include "analysis/movement/adaptive_threshold.h"
#include "analysis/movement/burst_measures.h"
#include "analysis/movement/inertial_scores.h"
#include "analysis/movement/lead_quality.h"
#include "core/array.h"
#include "dsp/vector.h"

/* In steps. */
enum {
    SECOND = CTG_STEPS_A_SECOND,
    WARM_UP = SECOND,     /* Before this a level lacks its past. */
    LEAD_IN = 2 * SECOND, /* How far a burst's onset may lie before it is noticed. */
    LONGEST_MOVEMENT = 30 * SECOND,
    LONGEST_MATERNAL = 300 * SECOND,
    HEART_MEMORY = 20 * SECOND,    /* A roll may take the heart out of reach for a while. */
    QRS_CHANGE_REACH = 6 * SECOND, /* A burst this near explains a change in the QRS. */
    QRS_CHANGE_HALF = SECOND,
};

static const float HYSTERESIS_SHARE = 0.5F; /* Of the threshold's height. */
static const float INERTIAL_HYSTERESIS_SHARE = 0.75F;
static const float TAIL_SHARE = 0.04F; /* Of the burst's. */
static const float DRIFT_A_STEP = 0.025F / SECOND, MOST_DRIFT = 2;
static const float LEAST_FALL = 1.25F; /* From a burst to a background that has risen under it. */

typedef enum { AT_REST, IN_QRS_CHANGE, IN_BURST, IN_LOSS } phase;

struct ctg_burst_detector {
    ctg_burst_detector_setup setup;
    ctg_lead_quality quality;
    size_t columns;
    int64_t gap, next, heart_searched, last_heart;
    int64_t free_from; /* Where the last event ended. */

    ctg_burst_levels levels;       /* Its background levels are the current ones. */
    ctg_inertial_scorer *inertial; /* NULL for other sources, which have `adaptive`. */
    ctg_adaptive_threshold adaptive;
    ctg_level_range range;

    phase phase;
    /* Of what is under way. At rest, `first` is where the score passed the lower threshold. */
    int64_t first, last;
    float fetal_peak, maternal_peak, qrs_change;
    ctg_fault fault;
};

static void reset_background(ctg_burst_detector *detector) {
    for (size_t c = 0; c < detector->columns; c++)
        detector->levels.background[c] = NAN;
    ctg_adaptive_init(&detector->adaptive, detector->setup.leads);
    if (detector->inertial)
        ctg_inertial_reset(detector->inertial);
}

ctg_burst_detector *ctg_burst_detector_new(const ctg_burst_detector_setup *setup,
                                           ctg_error *error) {
    ctg_burst_detector *detector = ctg_allocate(1, sizeof *detector, error);
    if (!detector)
        return NULL;
    ctg_movement_source source = setup->leads->source;
    detector->setup = *setup;
    detector->quality.channels = setup->channels;
    detector->quality.origin_s = setup->origin_s;
    detector->quality.are_electrodes =
        source == CTG_MOVEMENT_ARRAY || source == CTG_MOVEMENT_ABDOMINAL;
    detector->quality.warnings = setup->warnings;
    detector->columns = CTG_LEVEL_RMSSD * setup->leads->count;
    detector->gap = llround(fmax(setup->options->gap_s * SECOND, 1));
    detector->last_heart = -HEART_MEMORY - 1;
    reset_background(detector);
    ctg_range_init(&detector->range, 2 * setup->leads->count, setup->options->window_s);
    ctg_counter_start(setup->counter, setup->origin_s);
    if (source != CTG_MOVEMENT_ACCEL || (detector->inertial = ctg_inertial_scorer_new(
                                             setup->leads, setup->channels[0].rate_hz, error)))
        return detector;
    free(detector);
    return NULL;
}

void ctg_burst_detector_free(ctg_burst_detector *detector) {
    if (detector)
        ctg_inertial_scorer_free(detector->inertial);
    free(detector);
}

static double time_of(const ctg_burst_detector *detector, int64_t step) {
    return detector->setup.origin_s + (double)step / SECOND;
}

static int64_t later(int64_t a, int64_t b) {
    return a > b ? a : b;
}

static float threshold(const ctg_burst_detector *detector) {
    return detector->inertial ? ctg_inertial_threshold(detector->inertial)
                              : ctg_adaptive_limit(&detector->adaptive);
}

static float lower_threshold(const ctg_burst_detector *detector) {
    float rest = detector->inertial ? 1 : detector->adaptive.rest_score;
    return rest + (detector->inertial ? INERTIAL_HYSTERESIS_SHARE : HYSTERESIS_SHARE) *
                      (threshold(detector) - rest);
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
        means[c] = sum / (float)(last - first + 1) + CTG_TINY_LEVEL;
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
    /* Two heartbeats at once can raise one row. */
    if (origin == CTG_BURST_REJECTED || first == last) {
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
static bool end_unless_step(ctg_burst_detector *detector, ctg_error *error) {
    float means[CTG_MAX_LEVEL_COLUMNS] = {0};
    float during = mean_score(detector, detector->first, detector->last, means);
    float after = mean_score(detector, detector->last + 1, detector->next, means);
    bool has_risen = after >= lower_threshold(detector);
    bool is_step =
        has_risen && during < LEAST_FALL * after && detector->maternal_peak < CTG_MATERNAL_RISE;
    bool done = is_step || end_burst(detector, error);
    for (size_t c = 0; has_risen && c < detector->columns; c++)
        detector->levels.background[c] = ctg_greater(means[c], detector->levels.background[c]);
    return done;
}

static bool return_to_rest(ctg_burst_detector *detector, ctg_error *error) {
    bool done = detector->inertial ? end_burst(detector, error) : end_unless_step(detector, error);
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

static ctg_fault fault_of_row(const ctg_burst_detector *detector) {
    float fault = ctg_levels_notes(detector->setup.buffer, detector->next)[CTG_NOTE_FAULT];
    return isnan(fault) ? CTG_FAULT_MISSING : (ctg_fault)fault;
}

static bool take_row_without_heart(ctg_burst_detector *detector, ctg_error *error) {
    const float *row = ctg_levels_row(detector->setup.buffer, detector->next);
    bool has_leads = !isnan(ctg_score_motion(detector->setup.leads, row, row).fetal);
    reset_background(detector);
    return begin_loss(detector, has_leads ? CTG_FAULT_NO_HEART : fault_of_row(detector), error);
}

static bool take_row(ctg_burst_detector *detector, ctg_motion_scores scores, ctg_error *error) {
    const float *row = ctg_levels_row(detector->setup.buffer, detector->next);
    const float *notes = ctg_levels_notes(detector->setup.buffer, detector->next);
    if (isnan(scores.fetal))
        return begin_loss(detector, fault_of_row(detector), error);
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
    if (!detector->inertial)
        ctg_adaptive_rest(&detector->adaptive, row, scores.fetal, detector->levels.background);
    ctg_range_add(&detector->range, detector->next, row);
    return follow_qrs_change(detector, notes[CTG_NOTE_QRS_CHANGE], error);
}

static bool score_row(ctg_burst_detector *detector, const ctg_final_rows *rows,
                      ctg_motion_scores *scores) {
    float *background = detector->levels.background;
    return detector->inertial
               ? ctg_inertial_score(detector->inertial, rows, detector->next, background, scores)
               : ctg_adaptive_score(&detector->adaptive, rows, detector->next, background, scores);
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
    ctg_final_rows rows = {buffer, is_last ? end : ctg_lead_quality_final(&detector->quality),
                           is_last};
    for (; detector->next < settled; detector->next++) {
        if (detector->next < WARM_UP) {
            detector->first = WARM_UP;
            continue;
        }
        if (detector->setup.needs_heart && !has_recent_heart(detector, end)) {
            if (!take_row_without_heart(detector, error))
                return false;
            continue;
        }
        ctg_motion_scores scores;
        if (!score_row(detector, &rows, &scores))
            break;
        if (!take_row(detector, scores, error))
            return false;
    }
    if (is_last)
        return finish(detector, end, error);
    int64_t undecided = later(detector->first - WARM_UP - QRS_CHANGE_HALF, 0);
    ctg_levels_discard(buffer, detector->phase == IN_LOSS ? detector->next - LEAD_IN : undecided);
    return ctg_counter_advance(detector->setup.counter, time_of(detector, undecided), error);
}
