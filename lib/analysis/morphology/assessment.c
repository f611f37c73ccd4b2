/* The numbers and verdicts of a stretch of trace. */
#include <math.h>

#include "analysis/morphology/grade.h"
#include "analysis/morphology/guidelines.h"
#include "analysis/morphology/variability.h"

static const double TEN_MINUTES_S = 600;
static const double MAX_UTERINE_LOSS_PCT = 50; /* For a frequency to be given. */
static const double CAVEAT_LOSS_PCT = 20, CAVEAT_DECELERATIONS = 3;

typedef enum {
    UTERINE_COMPLETE,
    UTERINE_MISSING,
    UTERINE_GAPS,
    UTERINE_NO_PEAKS,
    UTERINE_NO_CONTRACTIONS,
    UTERINE_FEW_CONTRACTIONS
} uterine_coverage;

#define IRREGULAR                                                                                  \
    "irregular rhythm or faults of detection: variability and categories may not apply"
#define LOST "over 20% of the rate is lost: events may be missed"
#define COMBINED(text)                                                                             \
    {                                                                                              \
        {text, IRREGULAR "; " text}, {                                                             \
            text "; " LOST, IRREGULAR "; " text "; " LOST                                          \
        }                                                                                          \
    }
/* By the uterine signal, whether much of the rate is lost, and whether the rhythm is irregular. */
static const char *const CAVEATS[][2][2] = {
    [UTERINE_COMPLETE] = {{NULL, IRREGULAR}, {LOST, IRREGULAR "; " LOST}},
    [UTERINE_MISSING] = COMBINED("no uterine signal: the timing of decelerations is unknown"),
    [UTERINE_GAPS] =
        COMBINED("gaps in the uterine signal: late and repetitive decelerations may be missed"),
    [UTERINE_NO_PEAKS] =
        COMBINED("a press has no peak: early and late decelerations cannot be told"),
    [UTERINE_NO_CONTRACTIONS] =
        COMBINED("the uterine signal shows no contractions: late decelerations would be missed"),
    [UTERINE_FEW_CONTRACTIONS] = COMBINED("the uterine signal shows far fewer contractions than "
                                          "there are decelerations: late ones may be missed"),
};

/* `none` is NaN where the pattern could not have shown, as in too short a trace. */
static double pattern_s(const ctg_patterns *patterns, ctg_pattern_kind kind, ctg_span window,
                        double none) {
    size_t total = 0;
    for (size_t p = 0; p < patterns->count; p++)
        if (patterns->items[p].kind == kind)
            total += ctg_overlap(patterns->items[p].span, window);
    return total > 0 ? (double)total : none;
}

static void measure_events(const ctg_fhr_morphology *fhr, ctg_span window, double none,
                           ctg_assessment *result) {
    result->deceleration_area_bpm_s = result->acceleration_area_bpm_s = none;
    result->deceleration_time_s = result->deepest_deceleration_bpm =
        result->longest_deceleration_s = none;
    ctg_span inside = ctg_deflections_within(&fhr->accelerations, window);
    for (size_t a = inside.start; a < inside.end; a++)
        result->acceleration_area_bpm_s += fhr->accelerations.items[a].area;
    inside = ctg_deflections_within(&fhr->decelerations, window);
    for (size_t d = inside.start; d < inside.end && !isnan(none); d++) {
        const ctg_deflection *deceleration = &fhr->decelerations.items[d];
        result->deceleration_area_bpm_s += deceleration->area;
        result->deepest_deceleration_bpm =
            fmax(result->deepest_deceleration_bpm, deceleration->height);
        result->longest_deceleration_s =
            fmax(result->longest_deceleration_s, (double)ctg_span_length(deceleration->span));
    }
    ctg_span near = ctg_widened(inside, 1, 1, fhr->decelerations.count);
    for (size_t d = near.start; d < near.end; d++)
        result->deceleration_time_s +=
            (double)ctg_overlap(fhr->decelerations.items[d].span, window);
}

static void assess_rate(const ctg_fhr_morphology *fhr, const ctg_morphology_options *options,
                        ctg_span window, ctg_assessment *result) {
    result->lost_pct = 100 * ctg_lost_share(fhr, window);
    result->baseline_bpm = ctg_baseline_in(fhr, window);
    ctg_baseline_range range = ctg_baseline_range_in(fhr, window);
    result->lowest_baseline_bpm = range.lowest_bpm;
    result->highest_baseline_bpm = range.highest_bpm;
    result->variability_bpm = ctg_variability_in(fhr, window);
    result->variability = ctg_variability_name(result->variability_bpm);

    /* Without a baseline nothing could have been found, which is not to have found nothing. */
    double none =
        ctg_count_present(fhr->baseline_bpm, window) > 0 && result->lost_pct < 100 ? 0 : NAN;
    double by_type[CTG_DECELERATION_TYPES] = {none, none, none, none, none};
    ctg_span decelerations = ctg_deflections_within(&fhr->decelerations, window);
    for (size_t d = decelerations.start; d < decelerations.end; d++)
        by_type[ctg_type_of(fhr, d, options->guideline)]++;
    result->accelerations =
        none + (double)ctg_span_length(ctg_deflections_within(&fhr->accelerations, window));
    result->decelerations = none + (double)ctg_span_length(decelerations);
    result->early = by_type[CTG_EARLY];
    result->late = by_type[CTG_LATE];
    result->variable = by_type[CTG_VARIABLE];
    result->prolonged = by_type[CTG_PROLONGED];
    result->unknown = by_type[CTG_UNKNOWN];
    measure_events(fhr, window, none, result);

    const ctg_patterns *patterns = &fhr->patterns;
    double episode = (double)fhr->count >= options->episodes.episode_s ? none : NAN;
    double pattern = fhr->count >= CTG_SHORTEST_PATTERN_MINUTES * CTG_MINUTE_S ? none : NAN;
    result->tachycardia_s = pattern_s(patterns, CTG_PATTERN_TACHYCARDIA, window, episode);
    result->bradycardia_s = pattern_s(patterns, CTG_PATTERN_BRADYCARDIA, window, episode);
    result->reduced_variability_s = pattern_s(patterns, CTG_PATTERN_REDUCED, window, pattern);
    result->increased_variability_s = pattern_s(patterns, CTG_PATTERN_INCREASED, window, pattern);
    result->sinusoidal_s = pattern_s(patterns, CTG_PATTERN_SINUSOIDAL, window, pattern);
}

static uterine_coverage assess_uterus(const ctg_uterus *uterus, ctg_span window,
                                      ctg_assessment *result) {
    size_t signal_s = ctg_uterine_signal_s(uterus, window);
    ctg_span inside = ctg_deflections_within(&uterus->contractions, window);
    double duration_s = 0, amplitude = 0, timed = 0;
    for (size_t c = inside.start; c < inside.end; c++) {
        const ctg_deflection *contraction = &uterus->contractions.items[c];
        if (!ctg_has_peak(uterus, contraction))
            continue;
        duration_s += (double)ctg_span_length(contraction->span);
        amplitude += contraction->height;
        timed++;
    }
    double none = signal_s > 0 ? 0 : NAN;
    result->uterine_lost_pct = 100 * ctg_uterine_lost_share(uterus, window);
    result->contractions = none + (double)ctg_span_length(inside);
    result->contractions_per_10min = result->uterine_lost_pct <= MAX_UTERINE_LOSS_PCT
                                         ? result->contractions * TEN_MINUTES_S / (double)signal_s
                                         : NAN;
    result->contraction_duration_s = timed > 0 ? duration_s / timed : NAN;
    result->contraction_amplitude = timed > 0 ? amplitude / timed : NAN;
    result->tachysystole_s = pattern_s(&uterus->patterns, CTG_PATTERN_TACHYSYSTOLE, window,
                                       uterus->count >= CTG_TACHYSYSTOLE_S ? none : NAN);
    if (signal_s == 0) {
        result->early = result->late = NAN;
        return UTERINE_MISSING;
    }
    if (result->contractions == 0 && (double)ctg_span_length(window) >= TEN_MINUTES_S)
        return UTERINE_NO_CONTRACTIONS;
    if (result->uterine_lost_pct > CAVEAT_LOSS_PCT)
        return UTERINE_GAPS;
    if (result->decelerations >= CAVEAT_DECELERATIONS &&
        result->decelerations > 2 * result->contractions)
        return UTERINE_FEW_CONTRACTIONS;
    return timed < result->contractions ? UTERINE_NO_PEAKS : UTERINE_COMPLETE;
}

static size_t second_at(const ctg_morphology *morphology, double time_s, size_t count) {
    if (time_s >= morphology->end_s)
        return count;
    return (size_t)fmax(round(time_s - morphology->start_s), 0);
}

ctg_assessment ctg_assess(const ctg_morphology *morphology, size_t fetus, double from_s,
                          double to_s) {
    const struct ctg_morphology_detail *detail = morphology->detail;
    const ctg_fhr_morphology *fhr = &detail->fetuses[fetus];
    ctg_assessment result = {.start_s = fmin(fmax(from_s, morphology->start_s), morphology->end_s)};
    result.end_s = fmax(fmin(to_s, morphology->end_s), result.start_s);
    ctg_span window = {second_at(morphology, result.start_s, fhr->count),
                       second_at(morphology, result.end_s, fhr->count)};
    assess_rate(fhr, &detail->options, window, &result);
    uterine_coverage coverage = assess_uterus(&detail->uterus, window, &result);

    ctg_criteria criteria = ctg_find_criteria(fhr, &detail->uterus, window);
    result.caveat =
        CAVEATS[coverage][result.lost_pct > CAVEAT_LOSS_PCT][ctg_is_irregular_in(fhr, window)];

    ctg_apply_guidelines(&criteria, morphology->start_s, &result);
    ctg_grade(fhr, window, morphology->start_s, &result);
    return result;
}
