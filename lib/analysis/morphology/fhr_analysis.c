/* Finds the baseline, events and patterns of one rate, and types its decelerations by NICHD's
 * definitions (Macones 2008). */
#include "analysis/morphology/fhr_analysis.h"

#include <math.h>

#include "analysis/morphology/baseline.h"
#include "analysis/morphology/event_models.h"
#include "analysis/morphology/excursions.h"
#include "analysis/morphology/variability.h"
#include "analysis/rhythm/episodes.h"

enum { LONGEST_LEAD_S = 15, LONGEST_DELAY_S = 60, PAIRING_REACH_S = 600 };
/* No guideline gives numbers for an overshoot. These were set by eye on labours of CTU-UHB. */
enum { OVERSHOOT_WITHIN_S = 15, SHOULDER_WITHIN_S = 5, LONGEST_OVERSHOOT_S = 90 };
static const double OVERSHOOT_AFTER_BPM = 30;
static const double PRETERM_WEEKS = 32, PRETERM_SCALE = 10.0 / 15;
static const double COINCIDENT_S = 15; /* Neither guideline says how near is "at the peak". */
static const double LEAD_COST = 2;     /* A paired seldom follows its effect. */

static const ctg_deflection *find_paired_contraction(const ctg_deflection *deceleration,
                                                     const ctg_uterus *uterus) {
    ctg_span near = ctg_deflections_within(
        &uterus->contractions,
        ctg_widened(deceleration->span, PAIRING_REACH_S, PAIRING_REACH_S, uterus->count));
    const ctg_deflection *paired = NULL;
    double least_cost = INFINITY;
    for (size_t c = near.start; c < near.end; c++) {
        const ctg_deflection *contraction = &uterus->contractions.items[c];
        ctg_span influence =
            ctg_widened(contraction->span, LONGEST_LEAD_S, LONGEST_DELAY_S, SIZE_MAX);
        double lag_s = deceleration->peak - contraction->peak;
        double cost = lag_s < 0 ? -LEAD_COST * lag_s : lag_s;
        if (deceleration->peak >= (double)influence.start &&
            deceleration->peak <= (double)influence.end && cost < least_cost) {
            least_cost = cost;
            paired = contraction;
        }
    }
    return paired;
}

static ctg_timing time_deceleration(const ctg_deflection *deceleration, const ctg_uterus *uterus) {
    ctg_timing timing = {CTG_UNKNOWN, find_paired_contraction(deceleration, uterus), NAN};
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

static bool time_decelerations(ctg_fhr_morphology *fhr, const ctg_uterus *uterus,
                               ctg_error *error) {
    fhr->timings = ctg_allocate(fhr->decelerations.count, sizeof *fhr->timings, error);
    fhr->responses = ctg_allocate(uterus->contractions.count, sizeof *fhr->responses, error);
    if (!fhr->timings || !fhr->responses)
        return false;
    for (size_t d = 0; d < fhr->decelerations.count; d++) {
        const ctg_deflection *deceleration = &fhr->decelerations.items[d];
        ctg_timing timing = fhr->timings[d] = time_deceleration(deceleration, uterus);
        unsigned response = 1U << timing.shape | 1U << ctg_type_of(fhr, d, CTG_FIGO);
        if (timing.contraction)
            fhr->responses[timing.contraction - uterus->contractions.items] |= response;
        ctg_span covered = ctg_deflections_within(&uterus->contractions, deceleration->span);
        for (size_t c = covered.start; c < covered.end; c++)
            fhr->responses[c] |= response;
    }
    return true;
}

static void blank(double *values, const ctg_deflections *deflections) {
    for (size_t h = 0; h < deflections->count; h++)
        for (size_t i = deflections->items[h].span.start; i < deflections->items[h].span.end; i++)
            values[i] = NAN;
}

/* Drops the brief rises that run on from a deep deceleration's recovery, or into its fall. */
static void drop_overshoots(ctg_deflections *accelerations, const ctg_deflections *decelerations) {
    size_t kept = 0, next = 0;
    for (size_t a = 0; a < accelerations->count; a++) {
        ctg_span rise = accelerations->items[a].span;
        ctg_span around = ctg_widened(rise, OVERSHOOT_WITHIN_S, SHOULDER_WITHIN_S, SIZE_MAX);
        while (next < decelerations->count && decelerations->items[next].span.end <= around.start)
            next++;
        bool adjoins = false;
        for (size_t d = next;
             d < decelerations->count && decelerations->items[d].span.start < around.end; d++)
            adjoins |= decelerations->items[d].height >= OVERSHOOT_AFTER_BPM;
        if (!adjoins || ctg_span_length(rise) > LONGEST_OVERSHOOT_S)
            accelerations->items[kept++] = accelerations->items[a];
    }
    accelerations->count = kept;
}

static bool find_excursions(ctg_fhr_morphology *fhr, const ctg_morphology_options *options,
                            ctg_error *error) {
    ctg_event_method method = options->method;
    double scale = options->weeks < PRETERM_WEEKS ? PRETERM_SCALE : 1;
    ctg_excursion_search up = {fhr->bpm, fhr->baseline_bpm, fhr->count, 1, scale, method};
    ctg_excursion_search down = {fhr->bpm, fhr->baseline_bpm, fhr->count, -1, 1, method};
    if (!ctg_find_excursions(&up, &fhr->accelerations, error) ||
        !ctg_find_excursions(&down, &fhr->decelerations, error))
        return false;
    fhr->resting_bpm = ctg_allocate(fhr->count, sizeof(double), error);
    if (!fhr->resting_bpm)
        return false;
    for (size_t i = 0; i < fhr->count; i++)
        fhr->resting_bpm[i] = isnan(fhr->baseline_bpm[i]) ? NAN : fhr->bpm[i];
    blank(fhr->resting_bpm, &fhr->accelerations);
    blank(fhr->resting_bpm, &fhr->decelerations);
    drop_overshoots(&fhr->accelerations, &fhr->decelerations);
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

static bool count_lost_rows(ctg_rate_column column, ctg_fhr_morphology *fhr, ctg_error *error) {
    fhr->rows = column.rows;
    fhr->lost_rows = ctg_allocate(fhr->count, sizeof *fhr->lost_rows, error);
    for (size_t row = 0; fhr->lost_rows && row < column.rows; row++)
        if (isnan(column.bpm[row]))
            fhr->lost_rows[row / CTG_ROWS_A_SECOND]++;
    return fhr->lost_rows != NULL;
}

bool ctg_analyse_fhr(ctg_rate_column column, const ctg_uterus *uterus,
                     const ctg_morphology_options *options, ctg_fhr_morphology *fhr,
                     ctg_error *error) {
    fhr->count = ctg_seconds_in(column.rows);
    fhr->bpm = ctg_second_means(column.bpm, column.rows, error);
    if (fhr->bpm)
        fhr->baseline_bpm = ctg_find_baseline(fhr->bpm, fhr->count, &uterus->contractions,
                                              &CTG_BASELINE_PARAMETERS, error);
    if (fhr->baseline_bpm)
        fhr->is_broken = ctg_find_broken_minutes(column, error);
    return fhr->is_broken && count_lost_rows(column, fhr, error) &&
           find_excursions(fhr, options, error) && time_decelerations(fhr, uterus, error) &&
           ctg_find_variability(fhr, error) &&
           find_episodes(column, options, &fhr->patterns, error);
}
