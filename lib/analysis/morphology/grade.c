/* An additive model of nine obstetricians' mean vote (Hruban 2015), fitted by non-negative least
 * squares in scripts/training/grade.py. The measures and the limits from which they count were
 * chosen by cross-validation on 552 half hours of CTU-UHB. */
#include "analysis/morphology/grade.h"

#include <math.h>
#include <stdio.h>

#include "analysis/morphology/grade_model.h"
#include "analysis/morphology/guideline_criteria.h"
#include "analysis/morphology/variability.h"

enum { GRADED_S = 30 * CTG_MINUTE_S, STEP_S = 5 * CTG_MINUTE_S, NEEDED_S = 3 * CTG_MINUTE_S };
enum { SHORTEST_SCALED_S = 10 * CTG_MINUTE_S, MOST_REASONS = 3, REASON_SIZE = 96 };
static const double HIGHEST_SCORE = 2, LEAST_REASON = 0.1;
static const double ENOUGH_STV_MS = 12, LEAST_STV_MS = 1, ENOUGH_ACCELERATIONS = 3;
static const double LOW_VARIABILITY_BPM = 10, HIGH_VARIABILITY_BPM = 15;
static const double LOW_BASELINE_BPM = 120, HIGH_BASELINE_BPM = 150;

enum {
    DECELERATION_AREA,
    DECELERATION_DEPTHS,
    LOW_STV,
    LOW_VARIABILITY,
    HIGH_VARIABILITY,
    FEW_ACCELERATIONS,
    LOW_BASELINE,
    HIGH_BASELINE
};

typedef struct {
    ctg_span span;
    size_t accelerations, decelerations, deceleration_s;
    double area_bpm_s; /* Without the share of each deceleration that is lost. */
    double depths_bpm, deepest_bpm;
    double stv_ms, variability_bpm, baseline_bpm, lowest_baseline_bpm;
} grade_measures;

static bool has_enough_signal(const ctg_fhr_morphology *fhr, ctg_span span) {
    return ctg_count_present(fhr->bpm, span) >= NEEDED_S &&
           ctg_count_present(fhr->baseline_bpm, span) > 0;
}

static grade_measures measure(const ctg_fhr_morphology *fhr, ctg_span span) {
    ctg_span inside = ctg_deflections_within(&fhr->decelerations, span);
    grade_measures found = {
        .span = span,
        .accelerations = ctg_span_length(ctg_deflections_within(&fhr->accelerations, span)),
        .decelerations = ctg_span_length(inside),
        .stv_ms = ctg_short_term_variation_in(fhr, span),
        .variability_bpm = ctg_variability_in(fhr, span),
        .baseline_bpm = ctg_baseline_in(fhr, span),
    };
    found.lowest_baseline_bpm =
        fmin(ctg_baseline_range_in(fhr, span).lowest_bpm, found.baseline_bpm);
    for (size_t d = inside.start; d < inside.end; d++) {
        const ctg_deflection *deceleration = &fhr->decelerations.items[d];
        found.deceleration_s += ctg_span_length(deceleration->span);
        found.area_bpm_s += deceleration->area * (1 - ctg_lost_share(fhr, deceleration->span));
        found.depths_bpm += deceleration->height;
        found.deepest_bpm = fmax(found.deepest_bpm, deceleration->height);
    }
    return found;
}

/* A measure that is unknown adds nothing, as fmax() passes over NaN. */
static void find_terms(const grade_measures *found, double terms[CTG_GRADE_TERMS]) {
    double scale = GRADED_S / (double)ctg_max_size(ctg_span_length(found->span), SHORTEST_SCALED_S);
    double stv_ms = found->stv_ms < LEAST_STV_MS ? LEAST_STV_MS : found->stv_ms;
    terms[DECELERATION_AREA] = sqrt(scale * found->area_bpm_s / CTG_MINUTE_S);
    terms[DECELERATION_DEPTHS] = scale * found->depths_bpm;
    terms[LOW_STV] = log(ENOUGH_STV_MS / stv_ms);
    terms[LOW_VARIABILITY] = LOW_VARIABILITY_BPM - found->variability_bpm;
    terms[HIGH_VARIABILITY] = found->variability_bpm - HIGH_VARIABILITY_BPM;
    terms[FEW_ACCELERATIONS] = ENOUGH_ACCELERATIONS - scale * (double)found->accelerations;
    terms[LOW_BASELINE] = LOW_BASELINE_BPM - found->lowest_baseline_bpm;
    terms[HIGH_BASELINE] = found->baseline_bpm - HIGH_BASELINE_BPM;
    for (size_t t = 0; t < CTG_GRADE_TERMS; t++)
        terms[t] = fmax(terms[t], 0);
}

bool ctg_grade_terms(const ctg_fhr_morphology *fhr, ctg_span span, double terms[CTG_GRADE_TERMS]) {
    grade_measures found = measure(fhr, span);
    find_terms(&found, terms);
    return has_enough_signal(fhr, span);
}

/* Returns the score before it is held to its range, and fills what each term adds to it. */
static double score_of(const grade_measures *found, double points[CTG_GRADE_TERMS]) {
    double score = CTG_GRADE_MODEL.bias;
    find_terms(found, points);
    for (size_t t = 0; t < CTG_GRADE_TERMS; t++) {
        points[t] *= CTG_GRADE_MODEL.weights[t];
        score += points[t];
    }
    return score;
}

/* Numbers with decimals are printed as whole ones, which no locale changes. */
static void word_reason(const grade_measures *found, size_t term, char text[REASON_SIZE]) {
    if (term == DECELERATION_AREA) {
        bool is_brief = found->deceleration_s < 2 * CTG_MINUTE_S;
        snprintf(text, REASON_SIZE, "%zu deceleration%s up to %.0f bpm deep for %.0f %s",
                 found->decelerations, found->decelerations == 1 ? "" : "s", found->deepest_bpm,
                 (double)found->deceleration_s / (is_brief ? 1 : CTG_MINUTE_S),
                 is_brief ? "s" : "min");
    } else if (term == LOW_STV) {
        snprintf(text, REASON_SIZE, "short-term variation of about %.0f ms", found->stv_ms);
    } else if (term == LOW_VARIABILITY || term == HIGH_VARIABILITY) {
        snprintf(text, REASON_SIZE, "variability of %.0f bpm", found->variability_bpm);
    } else if (term == FEW_ACCELERATIONS && found->accelerations == 0) {
        snprintf(text, REASON_SIZE, "no accelerations");
    } else if (term == FEW_ACCELERATIONS) {
        snprintf(text, REASON_SIZE, "only %zu acceleration%s", found->accelerations,
                 found->accelerations == 1 ? "" : "s");
    } else if (term == LOW_BASELINE) {
        snprintf(text, REASON_SIZE, "baseline as low as %.0f bpm", found->lowest_baseline_bpm);
    } else {
        snprintf(text, REASON_SIZE, "baseline of %.0f bpm", found->baseline_bpm);
    }
}

/* Adds the heaviest terms to `text`. The two of decelerations are one reason. */
static void list_reasons(const grade_measures *found, char text[CTG_REASONS_SIZE]) {
    double points[CTG_GRADE_TERMS];
    score_of(found, points);
    points[DECELERATION_AREA] += points[DECELERATION_DEPTHS];
    points[DECELERATION_DEPTHS] = 0;
    for (int listed = 0; listed < MOST_REASONS; listed++) {
        size_t heaviest = 0, used = strlen(text);
        for (size_t t = 1; t < CTG_GRADE_TERMS; t++)
            heaviest = points[t] > points[heaviest] ? t : heaviest;
        if (points[heaviest] < LEAST_REASON)
            break;
        char reason[REASON_SIZE];
        word_reason(found, heaviest, reason);
        long hundredths = lround(100 * points[heaviest]);
        snprintf(text + used, CTG_REASONS_SIZE - used, "%s%s (+%ld.%02ld)", used ? "; " : "",
                 reason, hundredths / 100, hundredths % 100);
        points[heaviest] = 0;
    }
    if (!text[0])
        snprintf(text, CTG_REASONS_SIZE, "no measure raises the score much");
}

/* Fills the measures of the window or of its worst half hour, and returns their score; NaN if no
 * part has enough signal. */
static double find_worst(const ctg_fhr_morphology *fhr, ctg_span window, grade_measures *worst) {
    double highest = NAN, points[CTG_GRADE_TERMS];
    for (size_t end = window.start + GRADED_S;
         end < window.end + STEP_S || end == window.start + GRADED_S; end += STEP_S) {
        ctg_span span = {.end = ctg_min_size(end, window.end)};
        span.start = span.end - ctg_min_size(GRADED_S, span.end - window.start);
        if (!has_enough_signal(fhr, span))
            continue;
        grade_measures found = measure(fhr, span);
        double score = score_of(&found, points);
        if (!(score <= highest)) {
            highest = score;
            *worst = found;
        }
    }
    return highest;
}

void ctg_grade(const ctg_fhr_morphology *fhr, ctg_span window, double origin_s,
               ctg_assessment *assessment) {
    grade_measures worst = {0};
    double score = find_worst(fhr, window, &worst);
    assessment->grade_score = assessment->grade_start_s = NAN;
    if (isnan(score)) {
        assessment->grade = "not assessable";
        snprintf(assessment->grade_reasons, CTG_REASONS_SIZE, "under 3 min of signal");
        return;
    }
    /* Rounded as it is printed, so that the grade agrees with the number beside it. */
    score = round(100 * fmin(fmax(score, 0), HIGHEST_SCORE)) / 100;
    assessment->grade_reasons[0] = '\0';
    /* The votes hold too few rare patterns, such as a sinusoidal one, to learn them from. */
    if (score < CTG_GRADE_MODEL.suspicious &&
        strcmp(assessment->figo.category, "pathological") == 0) {
        score = CTG_GRADE_MODEL.suspicious;
        snprintf(assessment->grade_reasons, CTG_REASONS_SIZE, "raised by FIGO's rule: %s",
                 assessment->figo.rule);
    }
    list_reasons(&worst, assessment->grade_reasons);
    assessment->grade = score >= CTG_GRADE_MODEL.pathological ? "pathological"
                        : score >= CTG_GRADE_MODEL.suspicious ? "suspicious"
                                                              : "normal";
    assessment->grade_score = score;
    assessment->grade_start_s = origin_s + (double)worst.span.start;
}
