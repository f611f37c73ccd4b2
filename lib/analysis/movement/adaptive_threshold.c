/*
 * The background is a clipped exponential average, and the threshold lies some mean deviations over
 * the score at rest. Both start from the rows ahead, the background by backcasting. The constants
 * were set on simulations (seeds 1 to 8) and white noise, and checked on real abdominal leads.
 */
#include "analysis/movement/adaptive_threshold.h"

#include <math.h>
#include <string.h>

#include "dsp/stats.h"
#include "dsp/vector.h"

enum { SECOND = CTG_STEPS_A_SECOND, RELEARNING_STEPS = 8 * SECOND };
enum { ARTEFACT_BEFORE = 3, ARTEFACT_AFTER = 2 }; /* Rows whose activity shares its time. */

static const float BACKGROUND_GAIN = 1.0F / (5 * SECOND), LONG_TERM_GAIN = 1.0F / (40 * SECOND);
static const float RECENT_GAIN = 1.0F / (2 * SECOND);
static const float CLIP_RATIO = 1.5F;         /* Times the background, when learning from a row. */
static const float LOWEST_BACKGROUND = 0.85F; /* Of the long-term level: a dip's end is no burst. */
static const float DEVIATIONS = 6;
/* For normal noise: the mean deviation over the median size of the difference of two values. */
static const double DEVIATION_PER_DIFFERENCE = 0.84;

void ctg_adaptive_init(ctg_adaptive_threshold *adaptive, const ctg_movement_leads *leads) {
    *adaptive = (ctg_adaptive_threshold){.leads = leads,
                                         .columns = CTG_LEVEL_RMSSD * leads->count,
                                         .least_rise = ctg_rise_of_depth(leads->depth),
                                         .rest_score = 1,
                                         .recent_score = 1};
}

static inline void follow_level(float level, float *background, float *long_term) {
    float clipped = ctg_lesser(level + CTG_TINY_LEVEL, CLIP_RATIO * *background);
    *background = ctg_greater(LOWEST_BACKGROUND * *long_term,
                              *background + BACKGROUND_GAIN * (clipped - *background));
    *long_term += LONG_TERM_GAIN * (clipped - *long_term);
}

static float median_ahead(const ctg_final_rows *rows, int64_t step, size_t steps, size_t column) {
    double ahead[CTG_LEARNING_STEPS];
    for (size_t i = 0; i < steps; i++)
        ahead[i] = ctg_final_level(rows, step + (int64_t)i, column);
    return (float)ctg_median(ahead, ctg_copy_present(ahead, steps, ahead)) + CTG_TINY_LEVEL;
}

/* Follows the level backwards in time to `step`, and passes over bursts. */
static float backcast(const ctg_final_rows *rows, int64_t step, size_t steps, size_t column,
                      float long_term) {
    float background = long_term;
    for (int64_t at = step + (int64_t)steps - 1; at >= step; at--) {
        float level = ctg_final_level(rows, at, column);
        if (level < CLIP_RATIO * background)
            follow_level(level, &background, &long_term);
    }
    return background;
}

/* The artefact level is taken over a longer time than the activity, so a maternal score is checked
 * against the largest activity nearby. */
static ctg_motion_scores score_row(const ctg_adaptive_threshold *adaptive,
                                   const ctg_final_rows *rows, int64_t step,
                                   const float *background) {
    const float *row = ctg_levels_row(rows->buffer, step);
    float rises[CTG_MAX_LEVEL_COLUMNS];
    for (size_t c = 0; c < adaptive->columns; c++)
        rises[c] = (row[c] + CTG_TINY_LEVEL) / background[c];
    ctg_motion_scores scores = ctg_score_motion(adaptive->leads, rises, row);
    if (!(scores.maternal >= (1 + CTG_MATERNAL_RISE) / 2))
        return scores;
    float nearby[CTG_MAX_LEVEL_COLUMNS] = {0};
    memcpy(nearby, row, adaptive->columns * sizeof *row);
    for (size_t c = 0; c < adaptive->leads->count; c++)
        for (int64_t at = step - ARTEFACT_BEFORE; at <= step + ARTEFACT_AFTER; at++)
            nearby[c] = fmaxf(nearby[c], ctg_final_level(rows, at, c));
    return ctg_score_motion(adaptive->leads, rises, nearby);
}

/* Medians are used, as the rows ahead may hold movements. */
static void learn_score(ctg_adaptive_threshold *adaptive, const ctg_final_rows *rows, int64_t step,
                        const float *medians) {
    double scores[CTG_LEARNING_STEPS] = {0}, differences[CTG_LEARNING_STEPS];
    size_t count = 0;
    for (int64_t at = step; at < step + CTG_LEARNING_STEPS && at < rows->end; at++)
        scores[count++] = score_row(adaptive, rows, at, medians).fetal;
    count = ctg_copy_present(scores, count, scores);
    if (count <= SECOND)
        return;
    for (size_t i = SECOND; i < count; i++)
        differences[i - SECOND] = fabs(scores[i] - scores[i - SECOND]);
    adaptive->rest_deviation =
        (float)(DEVIATION_PER_DIFFERENCE * ctg_median(differences, count - SECOND));
    adaptive->rest_score = adaptive->recent_score = (float)ctg_median(scores, count);
    adaptive->has_started = true;
}

static bool learn_ahead(ctg_adaptive_threshold *adaptive, const ctg_final_rows *rows, int64_t step,
                        float *background) {
    size_t steps = adaptive->has_started ? RELEARNING_STEPS : CTG_LEARNING_STEPS;
    if (!ctg_rows_reach(rows, step + (int64_t)steps))
        return false;
    for (size_t c = 0; c < adaptive->columns; c++) {
        if (isnan(background[c])) {
            adaptive->long_term[c] = median_ahead(rows, step, steps, c);
            background[c] = backcast(rows, step, steps, c, adaptive->long_term[c]);
        }
    }
    if (!adaptive->has_started)
        learn_score(adaptive, rows, step, adaptive->long_term);
    return true;
}

bool ctg_adaptive_score(ctg_adaptive_threshold *adaptive, const ctg_final_rows *rows, int64_t step,
                        float *background, ctg_motion_scores *scores) {
    const float *row = ctg_levels_row(rows->buffer, step);
    int unlearnt = 0;
    for (size_t c = 0; c < adaptive->columns; c++)
        unlearnt += (row[c] >= 0) & !(background[c] > 0);
    if (!ctg_rows_reach(rows, step + ARTEFACT_AFTER + 1) ||
        (unlearnt > 0 && !learn_ahead(adaptive, rows, step, background)))
        return false;
    for (size_t c = 0; c < adaptive->columns; c++)
        background[c] += 0 * row[c]; /* A lead that is left out may come back changed. */
    *scores = score_row(adaptive, rows, step, background);
    return true;
}

void ctg_adaptive_rest(ctg_adaptive_threshold *adaptive, const float *row, float score,
                       float *background) {
    for (size_t c = 0; c < adaptive->columns; c++)
        follow_level(row[c], &background[c], &adaptive->long_term[c]);
    adaptive->rest_score += LONG_TERM_GAIN * (score - adaptive->rest_score);
    adaptive->recent_score += RECENT_GAIN * (score - adaptive->recent_score);
    adaptive->rest_deviation +=
        LONG_TERM_GAIN * (fabsf(score - adaptive->recent_score) - adaptive->rest_deviation);
}

/* A noisy signal needs a higher threshold than the depth alone sets. */
float ctg_adaptive_limit(const ctg_adaptive_threshold *adaptive) {
    if (adaptive->leads->method == CTG_MOVEMENT_CLASSIC)
        return adaptive->least_rise;
    return ctg_greater(adaptive->least_rise,
                       adaptive->rest_score + DEVIATIONS * adaptive->rest_deviation);
}
