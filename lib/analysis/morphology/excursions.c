/* Accelerations and decelerations: deflections of the rate about its baseline, accepted by the
 * guidelines' 15 bpm and 15 s (Macones 2008), or by logistic regression on their shape. The limits
 * of the segmentation were set on the experts' events in 44 traces of FHRMA (Boudet 2019). */
#include "analysis/morphology/excursions.h"

#include <math.h>

#include "analysis/morphology/event_models.h"
#include "core/array.h"

enum { FLANK_CONTEXT_S = 60, NOISE_REACH_S = 200, CONTEXT_REACH_S = 400 };
static const double GUIDELINE_BPM = 15, GUIDELINE_S = 15;
enum { RECOVERED_S = 15 };
static const double DEEP_BPM = 40;
static const double MIN_SIGNAL_SHARE = 1.0 / 3;
static const double NOISE_PERIOD_S = 40;
static const double OPPOSITE_SHARE = 0.1;
/* A model may not overlook a departure of twice the guidelines' size, kept up twice as long. */
static const double ALWAYS_ACCEPTED_FACTOR = 2;
static const double ISOLATED_FACTOR = 1.5;

static const struct {
    double period_s;
    ctg_deflection_rule rule;
} METHODS[] = {
    [CTG_LIKE_EXPERTS] = {10,
                          {.floor = 4,
                           .valley_share = 0.2,
                           .valley_depth = 8,
                           .min_height = 10,
                           .edge_share = 0.1,
                           .extension_s = 10,
                           .min_length_s = 15}},
    [CTG_BY_GUIDELINE] = {5, {.floor = 1, .min_height = 10, .min_length_s = 10}},
};

enum { AREA, TIME_BEYOND_LIMIT, PROMINENCE, NOISE, OPPOSITE, JUMP, PATH_LENGTH };

/* The rate, turned so that the events sought point up. */
typedef struct {
    const ctg_excursion_search *search;
    double *level, *excess;
    double *noise; /* The size of what is faster than an event. */
} oriented_rate;

static bool meets_guideline(const ctg_deflection *deflection, double scale) {
    return deflection->height >= scale * GUIDELINE_BPM &&
           (double)ctg_span_length(deflection->span) >= round(scale * GUIDELINE_S);
}

static bool orient_rate(oriented_rate *rate, ctg_error *error) {
    const ctg_excursion_search *search = rate->search;
    rate->level = ctg_smoothed(search->bpm, search->count, METHODS[search->method].period_s, error);
    rate->noise = ctg_smoothed(search->bpm, search->count, NOISE_PERIOD_S, error);
    rate->excess = ctg_allocate(search->count, sizeof(double), error);
    if (!rate->level || !rate->noise || !rate->excess)
        return false;
    for (size_t i = 0; i < search->count; i++) {
        rate->noise[i] = fabs(search->bpm[i] - rate->noise[i]);
        rate->excess[i] = search->sign * (rate->level[i] - search->baseline_bpm[i]);
        rate->level[i] *= search->sign;
    }
    ctg_blank_long_gaps(search->bpm, search->count, rate->excess);
    return true;
}

/* Measures that span a wide range enter the model by their logarithms. */
static double log_scaled(double value, double scale) {
    return log1p(fmax(value, 0) / scale);
}

static void describe(const oriented_rate *rate, ctg_deflection *deflection) {
    const ctg_excursion_search *search = rate->search;
    ctg_span span = deflection->span;
    double top = -INFINITY, beyond_s = 0, jump_bpm = 0, path_bpm = 0, scale = search->scale;
    for (size_t i = span.start; i < span.end; i++) {
        top = fmax(top, rate->level[i]);
        beyond_s += rate->excess[i] > scale * GUIDELINE_BPM && !isnan(search->bpm[i]);
        if (i > span.start) {
            jump_bpm = fmax(jump_bpm, fabs(search->bpm[i] - search->bpm[i - 1]));
            path_bpm += fabs(rate->level[i] - rate->level[i - 1]);
        }
    }
    ctg_span context = ctg_widened(span, FLANK_CONTEXT_S, FLANK_CONTEXT_S, search->count);
    double before = ctg_span_quantile(rate->level, (ctg_span){context.start, span.start}, 0.5);
    double after = ctg_span_quantile(rate->level, (ctg_span){span.end, context.end}, 0.5);
    ctg_span near = ctg_widened(span, NOISE_REACH_S, NOISE_REACH_S, search->count);
    ctg_span far = ctg_widened(span, CONTEXT_REACH_S, CONTEXT_REACH_S, search->count);

    deflection->features[AREA] = log_scaled(deflection->area, scale * scale);
    deflection->features[TIME_BEYOND_LIMIT] = log_scaled(beyond_s, scale);
    deflection->features[PROMINENCE] = log_scaled(top - fmax(before, after), scale);
    deflection->features[NOISE] = log_scaled(ctg_span_quantile(rate->noise, near, 0.5), scale);
    deflection->features[OPPOSITE] =
        log_scaled(-ctg_span_quantile(rate->excess, far, OPPOSITE_SHARE), scale);
    deflection->features[JUMP] = log_scaled(jump_bpm, scale);
    deflection->features[PATH_LENGTH] = log_scaled(path_bpm, deflection->height);
}

/*
 * Variability hides the moments of onset and nadir, so a flank is timed by the level, ramp and
 * level that fit it best. A ramp cuts the corners of a rounded flank, which the factor restores.
 */
static double time_flank(const double *excess, ctg_span flank, bool is_return) {
    static const double ROUNDED_OVER_STRAIGHT = 1.3;
    enum { LONGEST_S = 150 };
    size_t count = ctg_min_size(ctg_span_length(flank), LONGEST_S);
    double after[LONGEST_S + 1] = {0}; /* The sum of the excess from each second to the nadir. */
    for (size_t i = count; i-- > 0;) {
        double value = excess[is_return ? flank.end - 1 - i : flank.start + i];
        after[i] = after[i + 1] + (isnan(value) ? 0 : value);
    }

    double best_fit = 0, best_s = 0;
    for (size_t onset = 0; onset < count; onset++) {
        double sum = 0;
        for (size_t nadir = onset; nadir < count; nadir++) {
            sum += after[nadir];
            double ramp_s = (double)(nadir + 1 - onset), product = sum / ramp_s;
            double norm =
                (ramp_s + 1) * (2 * ramp_s + 1) / (6 * ramp_s) + (double)(count - 1 - nadir);
            if (product > 0 && product * product > best_fit * norm) {
                best_fit = product * product / norm;
                best_s = ramp_s;
            }
        }
    }
    return ROUNDED_OVER_STRAIGHT * best_s;
}

/* The more noise blurs a fall, the more is borrowed from the return, which tends to mirror it. */
static double time_fall(const oriented_rate *rate, const ctg_deflection *deflection) {
    enum { MARGIN_S = 20 };
    static const double WEIGHT_PER_NOISE = 6, MOST_RETURN_WEIGHT = 0.5, MOST_ASYMMETRY_S = 20;
    ctg_span around = ctg_widened(deflection->span, MARGIN_S, MARGIN_S, rate->search->count);
    size_t nadir = (size_t)deflection->peak;
    double fall_s = time_flank(rate->excess, (ctg_span){around.start, nadir + 1}, false);
    double return_s = time_flank(rate->excess, (ctg_span){nadir, around.end}, true);
    double noise_bpm = ctg_span_quantile(rate->noise, around, 0.5);
    double return_weight =
        fmin(WEIGHT_PER_NOISE * noise_bpm / deflection->height, MOST_RETURN_WEIGHT);
    return fall_s + return_weight * fmin(fmax(return_s - fall_s, 0), MOST_ASYMMETRY_S);
}

/* Both guidelines let a gradual deceleration be shallow, and smoothing blunts an abrupt one. */
static bool is_large_enough(const ctg_excursion_search *search, const ctg_deflection *deflection) {
    if (search->sign > 0)
        return meets_guideline(deflection, search->scale);
    for (size_t i = deflection->span.start; i < deflection->span.end; i++)
        if (search->baseline_bpm[i] - search->bpm[i] >= GUIDELINE_BPM)
            return true;
    return deflection->rise_s >= CTG_GRADUAL_S;
}

/* Two deep falls are one deceleration unless the rate is back within 15 bpm of the baseline for
 * some seconds between them. */
static bool is_one_deceleration(const oriented_rate *rate, const ctg_deflection *first,
                                const ctg_deflection *second) {
    if (fmin(first->height, second->height) < DEEP_BPM)
        return false;
    size_t recovered_s = 0;
    for (size_t i = (size_t)first->peak; i < (size_t)second->peak && recovered_s < RECOVERED_S; i++)
        recovered_s += rate->excess[i] > GUIDELINE_BPM ? 0 : 1;
    return recovered_s < RECOVERED_S;
}

/* The whole keeps the onset of the first and the nadir of the deeper. */
static void extend(const oriented_rate *rate, ctg_deflection *first, const ctg_deflection *second) {
    for (size_t i = first->span.end; i < second->span.end; i++)
        first->area += isnan(rate->excess[i]) ? 0 : rate->excess[i];
    first->span.end = second->span.end;
    if (second->height > first->height) {
        first->height = second->height;
        first->peak = second->peak;
    }
}

bool ctg_find_excursion_candidates(const ctg_excursion_search *search, ctg_deflections *deflections,
                                   ctg_error *error) {
    ctg_deflection_rule rule = METHODS[search->method].rule;
    rule.floor *= search->scale;
    rule.valley_depth *= search->scale;
    rule.min_height *= search->scale;
    rule.min_length_s = (size_t)round((double)rule.min_length_s * search->scale);

    oriented_rate rate = {.search = search};
    bool done = orient_rate(&rate, error) &&
                ctg_find_deflections(rate.excess, search->count, &rule, deflections, error);
    size_t kept = 0;
    for (size_t i = 0; done && i < deflections->count; i++) {
        ctg_deflection deflection = deflections->items[i];
        double signal_s = (double)ctg_count_present(search->bpm, deflection.span);
        if (signal_s < MIN_SIGNAL_SHARE * (double)ctg_span_length(deflection.span))
            continue;
        deflection.rise_s = search->sign < 0 ? time_fall(&rate, &deflection) : NAN;
        if (!is_large_enough(search, &deflection))
            continue;
        bool may_join = kept > 0 && search->sign < 0 && search->method == CTG_LIKE_EXPERTS;
        if (may_join && is_one_deceleration(&rate, &deflections->items[kept - 1], &deflection))
            extend(&rate, &deflections->items[kept - 1], &deflection);
        else
            deflections->items[kept++] = deflection;
    }
    deflections->count = kept;
    for (size_t i = 0; i < kept; i++)
        describe(&rate, &deflections->items[i]);
    free(rate.level);
    free(rate.excess);
    free(rate.noise);
    return done;
}

static bool is_always_accepted(const ctg_deflection *deflection, double scale) {
    return deflection->height >= ALWAYS_ACCEPTED_FACTOR * scale * GUIDELINE_BPM &&
           deflection->features[TIME_BEYOND_LIMIT] >=
               log_scaled(ALWAYS_ACCEPTED_FACTOR * GUIDELINE_S, 1);
}

/* Among deep decelerations the model doubts any rise, as most there are recoveries or overshoots.
 * One that rises without a jump, half as much again as the guidelines ask, above the rate on both
 * sides of it, is neither. */
static bool is_isolated(const ctg_deflection *deflection, double scale) {
    return deflection->features[PROMINENCE] >= log_scaled(ISOLATED_FACTOR * GUIDELINE_BPM, 1) &&
           (double)ctg_span_length(deflection->span) >= ISOLATED_FACTOR * scale * GUIDELINE_S &&
           deflection->features[JUMP] < log_scaled(GUIDELINE_BPM, 1);
}

static bool accept(const ctg_excursion_search *search, ctg_deflection *deflection) {
    if (search->method == CTG_BY_GUIDELINE)
        return meets_guideline(deflection, search->scale);
    const ctg_deflection_model *model =
        search->sign > 0 ? &CTG_ACCELERATION_MODEL : &CTG_DECELERATION_MODEL;
    deflection->confidence = ctg_deflection_confidence(model, deflection);
    return deflection->confidence >= model->threshold ||
           is_always_accepted(deflection, search->scale) ||
           (search->sign > 0 && is_isolated(deflection, search->scale));
}

bool ctg_find_excursions(const ctg_excursion_search *search, ctg_deflections *deflections,
                         ctg_error *error) {
    if (!ctg_find_excursion_candidates(search, deflections, error))
        return false;
    size_t kept = 0;
    for (size_t i = 0; i < deflections->count; i++)
        if (accept(search, &deflections->items[i]))
            deflections->items[kept++] = deflections->items[i];
    deflections->count = kept;
    return true;
}
