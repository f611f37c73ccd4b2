#include "analysis/morphology/excursions.h"

#include <math.h>

#include "analysis/morphology/models.h"
#include "core/array.h"

enum { SHOULDER_S = 60, NOISE_REACH_S = 200, CONTEXT_REACH_S = 400 };
static const double GUIDELINE_BPM = 15, GUIDELINE_S = 15;
static const double MIN_SIGNAL_SHARE = 1.0 / 3;
static const double NOISE_PERIOD_S = 40;
static const double OPPOSITE_SHARE = 0.1;
/* A model may not overlook a departure of twice the guidelines' size, kept up twice as long. */
static const double UNMISTAKABLE = 2;
static const double STANDING_ALONE = 1.5;

static const struct {
    double period_s;
    ctg_hump_rule rule;
} METHODS[] = {
    [CTG_LIKE_EXPERTS] = {10,
                          {.floor = 4,
                           .valley_share = 0.2,
                           .valley_depth = 8,
                           .min_height = 10,
                           .foot_share = 0.1,
                           .toe_s = 10,
                           .min_length_s = 15}},
    [CTG_BY_GUIDELINE] = {5, {.floor = 1, .min_height = 10, .min_length_s = 10}},
};

enum { AREA, TIME_BEYOND_LIMIT, PROMINENCE, NOISE, OPPOSITE, JUMP, DETOUR };

/* The rate, turned so that the events sought point up. */
typedef struct {
    const ctg_excursion_search *search;
    double *level, *excess;
    double *noise; /* The size of what is faster than an event. */
} view;

static bool meets_guideline(const ctg_hump *hump, double scale) {
    return hump->height >= scale * GUIDELINE_BPM &&
           (double)ctg_span_length(hump->span) >= round(scale * GUIDELINE_S);
}

static bool open_view(view *seen, ctg_error *error) {
    const ctg_excursion_search *search = seen->search;
    seen->level = ctg_smoothed(search->bpm, search->count, METHODS[search->method].period_s, error);
    seen->noise = ctg_smoothed(search->bpm, search->count, NOISE_PERIOD_S, error);
    seen->excess = ctg_allocate(search->count, sizeof(double), error);
    if (!seen->level || !seen->noise || !seen->excess)
        return false;
    for (size_t i = 0; i < search->count; i++) {
        seen->noise[i] = fabs(search->bpm[i] - seen->noise[i]);
        seen->excess[i] = search->sign * (seen->level[i] - search->baseline_bpm[i]);
        seen->level[i] *= search->sign;
    }
    ctg_blank_long_gaps(search->bpm, search->count, seen->excess);
    return true;
}

/* Measures that span a wide range enter the model by their logarithms. */
static double compressed(double value, double scale) {
    return log1p(fmax(value, 0) / scale);
}

static void describe(const view *seen, ctg_hump *hump) {
    const ctg_excursion_search *search = seen->search;
    ctg_span span = hump->span;
    double top = -INFINITY, beyond_s = 0, jump_bpm = 0, path_bpm = 0, scale = search->scale;
    for (size_t i = span.start; i < span.end; i++) {
        top = fmax(top, seen->level[i]);
        beyond_s += seen->excess[i] > scale * GUIDELINE_BPM && !isnan(search->bpm[i]);
        if (i > span.start) {
            jump_bpm = fmax(jump_bpm, fabs(search->bpm[i] - search->bpm[i - 1]));
            path_bpm += fabs(seen->level[i] - seen->level[i - 1]);
        }
    }
    ctg_span shoulders = ctg_widened(span, SHOULDER_S, SHOULDER_S, search->count);
    double before = ctg_span_quantile(seen->level, (ctg_span){shoulders.start, span.start}, 0.5);
    double after = ctg_span_quantile(seen->level, (ctg_span){span.end, shoulders.end}, 0.5);
    ctg_span near = ctg_widened(span, NOISE_REACH_S, NOISE_REACH_S, search->count);
    ctg_span far = ctg_widened(span, CONTEXT_REACH_S, CONTEXT_REACH_S, search->count);

    hump->features[AREA] = compressed(hump->area, scale * scale);
    hump->features[TIME_BEYOND_LIMIT] = compressed(beyond_s, scale);
    hump->features[PROMINENCE] = compressed(top - fmax(before, after), scale);
    hump->features[NOISE] = compressed(ctg_span_quantile(seen->noise, near, 0.5), scale);
    hump->features[OPPOSITE] =
        compressed(-ctg_span_quantile(seen->excess, far, OPPOSITE_SHARE), scale);
    hump->features[JUMP] = compressed(jump_bpm, scale);
    hump->features[DETOUR] = compressed(path_bpm, hump->height);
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
static double time_fall(const view *seen, const ctg_hump *hump) {
    enum { MARGIN_S = 20 };
    static const double BLUR_PER_NOISE = 6, MOST_BLUR = 0.5, MOST_ASYMMETRY_S = 20;
    ctg_span around = ctg_widened(hump->span, MARGIN_S, MARGIN_S, seen->search->count);
    size_t nadir = (size_t)hump->peak;
    double fall_s = time_flank(seen->excess, (ctg_span){around.start, nadir + 1}, false);
    double return_s = time_flank(seen->excess, (ctg_span){nadir, around.end}, true);
    double noise_bpm = ctg_span_quantile(seen->noise, around, 0.5);
    double blur = fmin(BLUR_PER_NOISE * noise_bpm / hump->height, MOST_BLUR);
    return fall_s + blur * fmin(fmax(return_s - fall_s, 0), MOST_ASYMMETRY_S);
}

/* Both guidelines let a gradual deceleration be shallow, and smoothing blunts an abrupt one. */
static bool is_large_enough(const ctg_excursion_search *search, const ctg_hump *hump) {
    if (search->sign > 0)
        return meets_guideline(hump, search->scale);
    for (size_t i = hump->span.start; i < hump->span.end; i++)
        if (search->baseline_bpm[i] - search->bpm[i] >= GUIDELINE_BPM)
            return true;
    return hump->rise_s >= CTG_GRADUAL_S;
}

bool ctg_find_excursion_candidates(const ctg_excursion_search *search, ctg_humps *humps,
                                   ctg_error *error) {
    ctg_hump_rule rule = METHODS[search->method].rule;
    rule.floor *= search->scale;
    rule.valley_depth *= search->scale;
    rule.min_height *= search->scale;
    rule.min_length_s = (size_t)round((double)rule.min_length_s * search->scale);

    view seen = {.search = search};
    bool done =
        open_view(&seen, error) && ctg_find_humps(seen.excess, search->count, &rule, humps, error);
    size_t kept = 0;
    for (size_t i = 0; done && i < humps->count; i++) {
        ctg_hump hump = humps->items[i];
        double signal_s = (double)ctg_count_present(search->bpm, hump.span);
        if (signal_s < MIN_SIGNAL_SHARE * (double)ctg_span_length(hump.span))
            continue;
        hump.rise_s = search->sign < 0 ? time_fall(&seen, &hump) : NAN;
        if (!is_large_enough(search, &hump))
            continue;
        describe(&seen, &hump);
        humps->items[kept++] = hump;
    }
    humps->count = kept;
    free(seen.level);
    free(seen.excess);
    free(seen.noise);
    return done;
}

static bool is_unmistakable(const ctg_hump *hump, double scale) {
    return hump->height >= UNMISTAKABLE * scale * GUIDELINE_BPM &&
           hump->features[TIME_BEYOND_LIMIT] >= compressed(UNMISTAKABLE * GUIDELINE_S, 1);
}

/* Among deep decelerations the model doubts any rise, as most there are recoveries or overshoots.
 * One that rises without a jump, half as much again as the guidelines ask, above the rate on both
 * sides of it, is neither. */
static bool stands_alone(const ctg_hump *hump, double scale) {
    return hump->features[PROMINENCE] >= compressed(STANDING_ALONE * GUIDELINE_BPM, 1) &&
           (double)ctg_span_length(hump->span) >= STANDING_ALONE * scale * GUIDELINE_S &&
           hump->features[JUMP] < compressed(GUIDELINE_BPM, 1);
}

static bool accept(const ctg_excursion_search *search, ctg_hump *hump) {
    if (search->method == CTG_BY_GUIDELINE)
        return meets_guideline(hump, search->scale);
    const ctg_hump_model *model =
        search->sign > 0 ? &CTG_ACCELERATION_MODEL : &CTG_DECELERATION_MODEL;
    hump->confidence = ctg_hump_confidence(model, hump);
    return hump->confidence >= model->threshold || is_unmistakable(hump, search->scale) ||
           (search->sign > 0 && stands_alone(hump, search->scale));
}

bool ctg_find_excursions(const ctg_excursion_search *search, ctg_humps *humps, ctg_error *error) {
    if (!ctg_find_excursion_candidates(search, humps, error))
        return false;
    size_t kept = 0;
    for (size_t i = 0; i < humps->count; i++)
        if (accept(search, &humps->items[i]))
            humps->items[kept++] = humps->items[i];
    humps->count = kept;
    return true;
}
