/* Tests a stretch of trace for each criterion of FIGO (Ayres-de-Campos 2015) and NICHD (Macones
 * 2008). ctg-morphology(7) marks the limits that are ours and not theirs. */
#include "analysis/morphology/guideline_criteria.h"

#include <math.h>

#include "analysis/morphology/variability.h"

enum {
    MINUTE = CTG_MINUTE_S,
    BLOCK_S = 10 * MINUTE,
    NEEDED_BASELINE_S = 2 * MINUTE,
    RECURRENCE_S = 20 * MINUTE,
    LONGEST_INTERRUPTION_S = 10 * MINUTE,
    REACTIVE_WITHIN_S = 20 * MINUTE,
    NONREACTIVE_AFTER_S = 40 * MINUTE,
    SHORTEST_BLOCK_S = 5 * MINUTE,

    /* In 20 min. Labour has three contractions or more in ten minutes, and this is over half. */
    FREQUENT_DECELERATIONS = 4,
    UNDECIDED_DECELERATIONS = 3,
};
static const double MOSTLY_LOST_SHARE = 0.5, PARTLY_LOST_SHARE = 0.2;
static const double CROWDED_SHARE = 0.35;
static const double VERY_SLOW_BPM = 100, SLOW_BPM = 110, FAST_BPM = 160, NICHD_STEP_BPM = 5;
static const double UNDETECTABLE_BPM = 2; /* NICHD gives no number. */

typedef enum { ABSENT, MINIMAL, MODERATE, MARKED, UNKNOWN } variability_class;

typedef struct {
    const ctg_fhr_morphology *fhr;
    const ctg_uterus *uterus;
    ctg_span window;
    ctg_criteria criteria;
} evaluation;

static void record_criterion_at(evaluation *state, ctg_criterion criterion, bool is_met,
                                double second) {
    if (!is_met ||
        (state->criteria.is_met[criterion] && state->criteria.second[criterion] <= second))
        return;
    state->criteria.is_met[criterion] = true;
    state->criteria.second[criterion] = second;
}

static void record_criterion(evaluation *state, ctg_criterion criterion, bool is_met,
                             size_t second) {
    record_criterion_at(state, criterion, is_met, (double)ctg_min_size(second, state->window.end));
}

double ctg_baseline_in(const ctg_fhr_morphology *fhr, ctg_span span) {
    double sum = 0, count = 0;
    for (size_t i = span.start; i < span.end; i++) {
        if (!isnan(fhr->resting_bpm[i])) {
            sum += fhr->resting_bpm[i];
            count++;
        }
    }
    return count >= NEEDED_BASELINE_S ? sum / count : NAN;
}

ctg_baseline_range ctg_baseline_range_in(const ctg_fhr_morphology *fhr, ctg_span span) {
    ctg_baseline_range range = {NAN, NAN};
    size_t length = ctg_min_size(BLOCK_S, ctg_span_length(span));
    for (size_t start = span.start; start + length < span.end + MINUTE; start += MINUTE) {
        size_t end = ctg_min_size(start + length, span.end);
        double bpm = ctg_baseline_in(fhr, (ctg_span){end - length, end});
        range = (ctg_baseline_range){fmin(range.lowest_bpm, bpm), fmax(range.highest_bpm, bpm)};
    }
    return range;
}

static variability_class class_of(double bandwidth_bpm) {
    if (isnan(bandwidth_bpm))
        return UNKNOWN;
    if (bandwidth_bpm < UNDETECTABLE_BPM)
        return ABSENT;
    if (round(bandwidth_bpm) <= CTG_REDUCED_BPM)
        return MINIMAL;
    return round(bandwidth_bpm) <= CTG_INCREASED_BPM ? MODERATE : MARKED;
}

const char *ctg_variability_name(double bandwidth_bpm) {
    static const char *const names[] = {"absent", "minimal", "moderate", "marked", NULL};
    return names[class_of(bandwidth_bpm)];
}

static void evaluate_block(evaluation *state, ctg_span block) {
    double baseline_bpm = round(ctg_baseline_in(state->fhr, block));
    double nichd_bpm = NICHD_STEP_BPM * round(baseline_bpm / NICHD_STEP_BPM);
    double bandwidth_bpm = ctg_variability_in(state->fhr, block);
    size_t end = block.end;
    record_criterion(state, CTG_NO_BASELINE,
                     isnan(baseline_bpm) || isnan(bandwidth_bpm) ||
                         ctg_lost_share(state->fhr, block) > MOSTLY_LOST_SHARE,
                     end);
    record_criterion(state, CTG_BASELINE_UNDER_100, baseline_bpm < VERY_SLOW_BPM, end);
    record_criterion(state, CTG_BASELINE_UNDER_110, baseline_bpm < SLOW_BPM, end);
    record_criterion(state, CTG_BASELINE_OVER_160, baseline_bpm > FAST_BPM, end);
    record_criterion(state, CTG_NICHD_BRADYCARDIA, nichd_bpm < SLOW_BPM, end);
    record_criterion(state, CTG_NICHD_TACHYCARDIA, nichd_bpm > FAST_BPM, end);
    record_criterion(state, CTG_ABSENT_WITH_BRADYCARDIA,
                     class_of(bandwidth_bpm) == ABSENT && nichd_bpm < SLOW_BPM, end);
}

/* By the figure that the summary shows. A part of the window that differs is a pattern. */
static void evaluate_variability(evaluation *state) {
    ctg_span window = state->window;
    if (ctg_span_length(window) < BLOCK_S)
        return;
    double bandwidth_bpm = ctg_variability_in(state->fhr, window);
    variability_class variability = class_of(bandwidth_bpm);
    record_criterion(state, CTG_VARIABILITY_UNDER_5, bandwidth_bpm < CTG_REDUCED_BPM, window.end);
    record_criterion(state, CTG_VARIABILITY_OVER_25, bandwidth_bpm > CTG_INCREASED_BPM, window.end);
    record_criterion(state, CTG_ABSENT_VARIABILITY, variability == ABSENT, window.end);
    record_criterion(state, CTG_MINIMAL_VARIABILITY, variability == MINIMAL, window.end);
    record_criterion(state, CTG_MARKED_VARIABILITY, variability == MARKED, window.end);
}

/* Records a criterion if `span` reaches into the window, and has lasted over `limit_s` by its end.
 */
static void record_if_lasting(evaluation *state, ctg_criterion criterion, ctg_span span,
                              size_t limit_s) {
    size_t met = ctg_max_size(span.start + limit_s, state->window.start);
    record_criterion(state, criterion, met < ctg_min_size(span.end, state->window.end), met);
}

static void evaluate_patterns(evaluation *state) {
    static const struct {
        ctg_pattern_kind kind;
        ctg_criterion criterion;
        size_t limit_s;
    } limits[] = {
        {CTG_PATTERN_TACHYCARDIA, CTG_TACHYCARDIA_EPISODE, 0},
        {CTG_PATTERN_BRADYCARDIA, CTG_BRADYCARDIA_EPISODE, 0},
        {CTG_PATTERN_REDUCED, CTG_REDUCED_10_MIN, 0},
        {CTG_PATTERN_REDUCED, CTG_REDUCED_50_MIN, 50 * MINUTE},
        {CTG_PATTERN_REDUCED_IN_DECELERATION, CTG_REDUCED_IN_DECELERATION, 3 * MINUTE},
        {CTG_PATTERN_INCREASED, CTG_INCREASED_10_MIN, 0},
        {CTG_PATTERN_INCREASED, CTG_INCREASED_30_MIN, 30 * MINUTE},
        {CTG_PATTERN_SINUSOIDAL, CTG_SINUSOIDAL_10_MIN, 0},
        {CTG_PATTERN_SINUSOIDAL, CTG_SINUSOIDAL_20_MIN, 20 * MINUTE - 1}, /* "At least". */
        {CTG_PATTERN_SINUSOIDAL, CTG_SINUSOIDAL_30_MIN, 30 * MINUTE},
    };
    const ctg_patterns *patterns = &state->fhr->patterns;
    for (size_t p = 0; p < patterns->count; p++)
        for (size_t i = 0; i < CTG_COUNT(limits); i++)
            if (limits[i].kind == patterns->items[p].kind)
                record_if_lasting(state, limits[i].criterion, patterns->items[p].span,
                                  limits[i].limit_s);
}

static void evaluate_accelerations(evaluation *state) {
    const ctg_fhr_morphology *fhr = state->fhr;
    ctg_span inside = ctg_deflections_within(&fhr->accelerations, state->window);
    size_t raised_s = 0;
    for (size_t a = inside.start; a < inside.end; a++) {
        const ctg_deflection *deflection = &fhr->accelerations.items[a];
        raised_s += ctg_span_length(deflection->span);
        record_criterion(state, CTG_TWO_ACCELERATIONS,
                         a > inside.start &&
                             deflection->peak - deflection[-1].peak <= REACTIVE_WITHIN_S,
                         deflection->span.end);
    }
    /* Only contractions tell so many accelerations from the recoveries between decelerations. */
    bool has_contractions =
        ctg_has_uterine_signal(state->uterus, state->window) &&
        ctg_span_length(ctg_deflections_within(&state->uterus->contractions, state->window)) > 0;
    bool is_crowded = (double)raised_s > CROWDED_SHARE * (double)ctg_span_length(state->window);
    record_criterion_at(state, CTG_UNSURE_BASELINE, is_crowded && !has_contractions, NAN);
}

static void evaluate_decelerations(evaluation *state) {
    const ctg_fhr_morphology *fhr = state->fhr;
    ctg_span near = ctg_deflections_within(&fhr->decelerations, state->window);
    near = ctg_widened(near, 1, 1, fhr->decelerations.count);
    for (size_t d = near.start; d < near.end; d++) {
        ctg_span span = fhr->decelerations.items[d].span;
        if (ctg_overlap(span, state->window) == 0)
            continue;
        ctg_deceleration_type type = ctg_type_of(fhr, d, CTG_NICHD);
        record_criterion(state, CTG_LATE_DECELERATION, type == CTG_LATE, span.end);
        record_criterion(state, CTG_VARIABLE_DECELERATION, type == CTG_VARIABLE, span.end);
        record_criterion(state, CTG_DECELERATION_2_MIN, type == CTG_PROLONGED, span.end);
        record_criterion(state, CTG_UNTYPED_DECELERATION, type == CTG_UNKNOWN, span.end);
        record_if_lasting(state, CTG_DECELERATION_5_MIN, span, 5 * MINUTE);
    }
}

static size_t count_responses(const evaluation *state, ctg_span contractions, unsigned types) {
    size_t count = 0;
    for (size_t c = contractions.start; c < contractions.end; c++)
        count += (state->fhr->responses[c] & types) != 0;
    return count;
}

/* Whether so many decelerations are with over half the contractions, even if the uterine signal
 * has missed some or all of those. */
static bool is_frequent(size_t decelerations, ctg_span contractions) {
    return decelerations >= FREQUENT_DECELERATIONS &&
           2 * decelerations > ctg_span_length(contractions);
}

static bool is_recurrent(const evaluation *state, ctg_span decelerations, ctg_span contractions,
                         ctg_deceleration_type type) {
    size_t responding = count_responses(state, contractions, 1U << type), count = 0;
    for (size_t d = decelerations.start; d < decelerations.end; d++)
        count += state->fhr->timings[d].shape == type;
    return (responding >= 2 && 2 * responding >= ctg_span_length(contractions)) ||
           is_frequent(count, contractions);
}

/* `stretch` may begin before the window, but then needs a deceleration inside it. */
static void evaluate_recurrence(evaluation *state, ctg_span stretch) {
    const ctg_fhr_morphology *fhr = state->fhr;
    ctg_span decelerations = ctg_deflections_within(&fhr->decelerations, stretch);
    if (ctg_span_length(decelerations) < 2 ||
        fhr->decelerations.items[decelerations.end - 1].span.end <= state->window.start)
        return;
    ctg_span contractions = ctg_deflections_within(&state->uterus->contractions, stretch);
    size_t responding = count_responses(state, contractions, ~0U), untimed = 0;
    for (size_t d = decelerations.start; d < decelerations.end; d++)
        untimed += !ctg_has_uterine_signal(state->uterus, fhr->decelerations.items[d].span);
    record_criterion(state, CTG_UNTIMED_DECELERATIONS,
                     untimed >= UNDECIDED_DECELERATIONS ||
                         (ctg_span_length(decelerations) >= UNDECIDED_DECELERATIONS &&
                          ctg_span_length(contractions) < 2),
                     stretch.end);
    bool is_repetitive = responding >= 2 && 2 * responding > ctg_span_length(contractions);
    record_criterion(state, CTG_REPETITIVE, is_repetitive, stretch.end);
    record_criterion(state, CTG_FREQUENT,
                     !is_repetitive && is_frequent(ctg_span_length(decelerations), contractions),
                     stretch.end);
    record_criterion(state, CTG_RECURRENT_UNTYPED,
                     is_recurrent(state, decelerations, contractions, CTG_UNKNOWN), stretch.end);
    if (class_of(ctg_variability_in(fhr, stretch)) != ABSENT)
        return;
    record_criterion(state, CTG_ABSENT_WITH_RECURRENT_LATE,
                     is_recurrent(state, decelerations, contractions, CTG_LATE), stretch.end);
    record_criterion(state, CTG_ABSENT_WITH_RECURRENT_VARIABLE,
                     is_recurrent(state, decelerations, contractions, CTG_VARIABLE), stretch.end);
}

/*
 * The shortest series of contractions, over `limit_s` long and ending with `last`, that begins and
 * ends with a late or prolonged deceleration. It is empty unless over half of them bring one.
 */
static ctg_span late_series(const evaluation *state, size_t last, size_t limit_s) {
    const unsigned types = 1U << CTG_LATE | 1U << CTG_PROLONGED;
    const ctg_deflection *contractions = state->uterus->contractions.items;
    size_t end = contractions[last].span.end, start = end, responding = 0;
    for (size_t c = last + 1; c-- > 0 && (state->fhr->responses[last] & types);) {
        if (start > contractions[c].span.end + LONGEST_INTERRUPTION_S)
            break;
        if (!(state->fhr->responses[c] & types))
            continue;
        start = contractions[c].span.start;
        responding++;
        if (end - start > limit_s)
            return 2 * responding > last + 1 - c ? (ctg_span){start, end} : (ctg_span){0};
    }
    return (ctg_span){0};
}

/* The same for prolonged decelerations, whose type needs no contractions, ending with `last`. */
static ctg_span prolonged_series(const evaluation *state, size_t last, size_t limit_s) {
    const ctg_deflection *decelerations = state->fhr->decelerations.items;
    ctg_span series = decelerations[last].span;
    size_t count = 0;
    for (size_t d = last + 1;
         d-- > 0 && series.start <= decelerations[d].span.end + LONGEST_INTERRUPTION_S;) {
        if (ctg_type_of(state->fhr, d, CTG_FIGO) != CTG_PROLONGED)
            continue;
        series.start = decelerations[d].span.start;
        count++;
        if (ctg_span_length(series) > limit_s)
            return is_frequent(count, ctg_deflections_within(&state->uterus->contractions, series))
                       ? series
                       : (ctg_span){0};
    }
    return (ctg_span){0};
}

static void record_series(evaluation *state, ctg_span over_30_min, ctg_span over_20_min) {
    record_criterion(state, CTG_REPETITIVE_LATE_30_MIN, over_30_min.end > 0, over_30_min.end);
    record_criterion(state, CTG_REPETITIVE_LATE_20_MIN_REDUCED,
                     ctg_variability_in(state->fhr, over_20_min) < CTG_REDUCED_BPM,
                     over_20_min.end);
}

static void evaluate_series(evaluation *state) {
    ctg_span inside = ctg_deflections_within(&state->uterus->contractions, state->window);
    for (size_t c = inside.start; c < inside.end; c++)
        record_series(state, late_series(state, c, 30 * MINUTE),
                      late_series(state, c, 20 * MINUTE));
    inside = ctg_deflections_within(&state->fhr->decelerations, state->window);
    for (size_t d = inside.start; d < inside.end; d++)
        if (ctg_type_of(state->fhr, d, CTG_FIGO) == CTG_PROLONGED)
            record_series(state, prolonged_series(state, d, 30 * MINUTE),
                          prolonged_series(state, d, 20 * MINUTE));
}

ctg_criteria ctg_find_criteria(const ctg_fhr_morphology *fhr, const ctg_uterus *uterus,
                               ctg_span window) {
    evaluation state = {.fhr = fhr, .uterus = uterus, .window = window};

    /* A trace may be normal although the transducer was put on late. */
    ctg_span recorded = window;
    while (recorded.start < recorded.end && isnan(fhr->bpm[recorded.start]))
        recorded.start++;
    size_t length = ctg_span_length(recorded);
    double lost = ctg_lost_share(fhr, window);
    record_criterion_at(&state, CTG_TOO_SHORT,
                        ctg_span_length(lost > MOSTLY_LOST_SHARE ? window : recorded) < BLOCK_S,
                        NAN);
    record_criterion_at(&state, CTG_TOO_SHORT_FOR_NONREACTIVE, length < NONREACTIVE_AFTER_S, NAN);
    record_criterion_at(&state, CTG_MOSTLY_LOST, lost > MOSTLY_LOST_SHARE, NAN);
    record_criterion_at(&state, CTG_PARTLY_LOST, ctg_lost_share(fhr, recorded) > PARTLY_LOST_SHARE,
                        NAN);
    record_criterion_at(&state, CTG_OTHERWISE, true, NAN);

    for (size_t end = window.start; end < window.end;) {
        end = ctg_min_size(end + MINUTE, window.end);
        if (end >= recorded.start + BLOCK_S)
            evaluate_block(&state, (ctg_span){end - BLOCK_S, end});
        if (end >= RECURRENCE_S || end == window.end)
            evaluate_recurrence(&state, ctg_widened((ctg_span){end, end}, RECURRENCE_S, 0, end));
    }
    if (length >= SHORTEST_BLOCK_S && length < BLOCK_S)
        evaluate_block(&state, recorded);
    evaluate_variability(&state);
    evaluate_patterns(&state);
    evaluate_accelerations(&state);
    evaluate_decelerations(&state);
    evaluate_series(&state);

    /* A finding is listed once, by the strongest evidence for it. */
    bool *is_met = state.criteria.is_met;
    is_met[CTG_FREQUENT] &= !is_met[CTG_REPETITIVE];
    is_met[CTG_UNTIMED_DECELERATIONS] &= !is_met[CTG_FREQUENT] && !is_met[CTG_REPETITIVE];
    is_met[CTG_UNTYPED_DECELERATION] &= !is_met[CTG_RECURRENT_UNTYPED];
    is_met[CTG_PARTLY_LOST] &= !is_met[CTG_MOSTLY_LOST];
    return state.criteria;
}
