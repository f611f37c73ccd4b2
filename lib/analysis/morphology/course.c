#include "analysis/morphology/course.h"

#include <math.h>

#include "analysis/morphology/baseline.h"
#include "analysis/morphology/excursions.h"
#include "analysis/morphology/variability.h"
#include "analysis/rhythm/episodes.h"

enum { LONGEST_LEAD_S = 15, LONGEST_DELAY_S = 60, PAIRING_REACH_S = 600 };
static const double PRETERM_WEEKS = 32, PRETERM_SCALE = 10.0 / 15;
static const double COINCIDENT_S = 15; /* Neither guideline says how near is "at the peak". */
static const double LEAD_COST = 2;     /* A cause seldom follows its effect. */

static const ctg_hump *find_cause(const ctg_hump *deceleration, const ctg_uterus *uterus) {
    ctg_span near =
        ctg_humps_within(&uterus->contractions, ctg_widened(deceleration->span, PAIRING_REACH_S,
                                                            PAIRING_REACH_S, uterus->count));
    const ctg_hump *cause = NULL;
    double least_cost = INFINITY;
    for (size_t c = near.start; c < near.end; c++) {
        const ctg_hump *contraction = &uterus->contractions.items[c];
        ctg_span sway = ctg_widened(contraction->span, LONGEST_LEAD_S, LONGEST_DELAY_S, SIZE_MAX);
        double lag_s = deceleration->peak - contraction->peak;
        double cost = lag_s < 0 ? -LEAD_COST * lag_s : lag_s;
        if (deceleration->peak >= (double)sway.start && deceleration->peak <= (double)sway.end &&
            cost < least_cost) {
            least_cost = cost;
            cause = contraction;
        }
    }
    return cause;
}

static ctg_timing time_deceleration(const ctg_hump *deceleration, const ctg_uterus *uterus) {
    ctg_timing timing = {CTG_UNKNOWN, find_cause(deceleration, uterus), NAN};
    if (timing.contraction && ctg_has_peak(uterus, timing.contraction))
        timing.lag_s = deceleration->peak - timing.contraction->peak;
    if (deceleration->rise_s < CTG_GRADUAL_S)
        timing.shape = CTG_VARIABLE;
    else if (fabs(timing.lag_s) <= COINCIDENT_S)
        timing.shape = CTG_EARLY;
    else if (timing.lag_s > COINCIDENT_S)
        timing.shape = CTG_LATE;
    return timing;
}

ctg_deceleration_type ctg_type_of(const ctg_course *course, size_t deceleration,
                                  ctg_guideline guideline) {
    size_t limit_s = guideline == CTG_FIGO ? CTG_FIGO_PROLONGED_S : CTG_NICHD_PROLONGED_S;
    bool is_prolonged = ctg_span_length(course->decelerations.items[deceleration].span) > limit_s;
    return is_prolonged ? CTG_PROLONGED : course->timings[deceleration].shape;
}

static bool time_decelerations(ctg_course *course, const ctg_uterus *uterus, ctg_error *error) {
    course->timings = ctg_allocate(course->decelerations.count, sizeof *course->timings, error);
    course->answers = ctg_allocate(uterus->contractions.count, sizeof *course->answers, error);
    if (!course->timings || !course->answers)
        return false;
    for (size_t d = 0; d < course->decelerations.count; d++) {
        const ctg_hump *deceleration = &course->decelerations.items[d];
        ctg_timing timing = course->timings[d] = time_deceleration(deceleration, uterus);
        unsigned answer = 1U << timing.shape | 1U << ctg_type_of(course, d, CTG_FIGO);
        if (timing.contraction)
            course->answers[timing.contraction - uterus->contractions.items] |= answer;
        ctg_span covered = ctg_humps_within(&uterus->contractions, deceleration->span);
        for (size_t c = covered.start; c < covered.end; c++)
            course->answers[c] |= answer;
    }
    return true;
}

static void blank(double *values, const ctg_humps *humps) {
    for (size_t h = 0; h < humps->count; h++)
        for (size_t i = humps->items[h].span.start; i < humps->items[h].span.end; i++)
            values[i] = NAN;
}

static bool find_excursions(ctg_course *course, const ctg_morphology_options *options,
                            ctg_error *error) {
    ctg_event_method method = options->method;
    double scale = options->weeks < PRETERM_WEEKS ? PRETERM_SCALE : 1;
    ctg_excursion_search up = {course->bpm, course->baseline_bpm, course->count, 1, scale, method};
    ctg_excursion_search down = {course->bpm, course->baseline_bpm, course->count, -1, 1, method};
    if (!ctg_find_excursions(&up, &course->accelerations, error) ||
        !ctg_find_excursions(&down, &course->decelerations, error))
        return false;
    course->resting_bpm = ctg_allocate(course->count, sizeof(double), error);
    if (!course->resting_bpm)
        return false;
    for (size_t i = 0; i < course->count; i++)
        course->resting_bpm[i] = isnan(course->baseline_bpm[i]) ? NAN : course->bpm[i];
    blank(course->resting_bpm, &course->accelerations);
    blank(course->resting_bpm, &course->decelerations);
    return true;
}

static bool keep_episodes(const ctg_events *episodes, int rate, ctg_patterns *patterns,
                          ctg_error *error) {
    for (size_t i = 0; i < episodes->count; i++) {
        const ctg_event *episode = &episodes->items[i];
        ctg_pattern pattern = {.span = {(size_t)episode->start_s, (size_t)ceil(episode->end_s)},
                               .amplitude_bpm = NAN,
                               .rate_bpm = episode->measures[rate]};
        for (; pattern.kind < CTG_PATTERN_KINDS; pattern.kind++)
            if (strcmp(episode->kind, CTG_PATTERN_NAMES[pattern.kind].kind) == 0 &&
                !ctg_patterns_add(patterns, pattern, error))
                return false;
    }
    return true;
}

static bool find_episodes(ctg_rate_column column, const ctg_morphology_options *options,
                          ctg_patterns *patterns, ctg_error *error) {
    ctg_events episodes = {0};
    int rate = ctg_events_measure(&episodes, "rate_bpm", error);
    ctg_findings findings = {.events = &episodes, .error = error, .has_failed = rate < 0};
    ctg_episodes finder;
    ctg_episodes_start(&finder, &options->episodes, 0);
    for (size_t i = 0; i < column.rows; i++) {
        bool is_poor = column.quality && column.quality[i] < (float)options->min_quality;
        ctg_episodes_push(&finder, is_poor ? NAN : column.bpm[i], &findings);
    }
    ctg_episodes_finish(&finder, &findings);
    bool done = !findings.has_failed && keep_episodes(&episodes, rate, patterns, error);
    ctg_events_clear(&episodes);
    return done;
}

static bool count_lost_rows(ctg_rate_column column, ctg_course *course, ctg_error *error) {
    course->rows = column.rows;
    course->lost_rows = ctg_allocate(course->count, sizeof *course->lost_rows, error);
    for (size_t row = 0; course->lost_rows && row < column.rows; row++)
        if (isnan(column.bpm[row]))
            course->lost_rows[row / CTG_ROWS_A_SECOND]++;
    return course->lost_rows != NULL;
}

bool ctg_follow_course(ctg_rate_column column, const ctg_uterus *uterus,
                       const ctg_morphology_options *options, ctg_course *course,
                       ctg_error *error) {
    course->count = ctg_seconds_in(column.rows);
    course->bpm = ctg_second_means(column.bpm, column.rows, error);
    if (course->bpm)
        course->baseline_bpm =
            ctg_find_baseline(course->bpm, course->count, &uterus->contractions, error);
    if (course->baseline_bpm)
        course->is_broken = ctg_find_broken_minutes(column, error);
    return course->is_broken && count_lost_rows(column, course, error) &&
           find_excursions(course, options, error) && time_decelerations(course, uterus, error) &&
           ctg_find_variability(course, error) &&
           find_episodes(column, options, &course->patterns, error);
}

double ctg_lost_share(const ctg_course *course, ctg_span span) {
    if (ctg_span_length(span) == 0)
        return NAN;
    size_t lost = 0, end_row = ctg_min_size(span.end * CTG_ROWS_A_SECOND, course->rows);
    for (size_t i = span.start; i < span.end; i++)
        lost += course->lost_rows[i];
    return (double)lost / (double)(end_row - span.start * CTG_ROWS_A_SECOND);
}

bool ctg_is_irregular_in(const ctg_course *course, ctg_span span) {
    ctg_span minutes = ctg_minutes_within(span);
    return ctg_is_often_broken(course->is_broken + minutes.start, ctg_span_length(minutes));
}

void ctg_course_clear(ctg_course *course) {
    free(course->lost_rows);
    free(course->bpm);
    free(course->baseline_bpm);
    free(course->resting_bpm);
    free(course->bandwidth_bpm);
    free(course->is_broken);
    free(course->accelerations.items);
    free(course->decelerations.items);
    free(course->timings);
    free(course->answers);
    free(course->patterns.items);
    *course = (ctg_course){0};
}
