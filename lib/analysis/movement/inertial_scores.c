/*
 * An energy detector with a running median as its background (an order-statistic CFAR detector;
 * Rohling 1983). A kick is brief, and strongest at one sensor. The mother's motion lasts for
 * seconds, and reaches all sensors alike. The constants were set on the seven recordings of one
 * woman that ctg-accuracy(7) describes, but for those of a maternal sensor, which she did not wear.
 */
#include "analysis/movement/inertial_scores.h"

#include <gsl/gsl_cdf.h>
#include <math.h>

#include "dsp/history.h"
#include "dsp/stats.h"
#include "dsp/vector.h"

/* In steps. */
enum {
    SECOND = CTG_STEPS_A_SECOND,
    BACKGROUND_SPAN = 300 * SECOND,
    BACKGROUND_STRIDE = SECOND,
    BACKGROUND_REFRESH = 16 * SECOND,
    REACH = 10, /* Either side of the row that is scored. */
    LONGEST_KICK = 6 * SECOND,
    SPAN = 2 * REACH + 1,
};

static const float EVENNESS = 0.65F;     /* Least over largest rise: a kick is seldom so even. */
static const float COMMON_SHARE = 0.75F; /* Of the threshold's height. */
static const float JOLT_THRESHOLDS = 2;
static const float BACK_SHARE = 0.1F; /* Of the abdomen's rise: more than a fetus passes on. */
static const double NOISE_PROBABILITY = 5e-8; /* That white noise passes, by sensor and row. */
static const double LEVEL_S = 0.5, RISE_S = 2.0 / 3; /* Their equivalent averaging times. */

typedef struct {
    ctg_history levels;
    int64_t next_sample, next_refresh; /* Steps. */
    float background;                  /* NaN until it is learnt. */
    float last_level;
} axis;

struct ctg_inertial_scorer {
    const ctg_movement_leads *leads;
    float threshold;
    int64_t steps_over; /* Rows in a run whose sustained largest rise passes the threshold. */
    int64_t ahead;      /* The next row whose rises are taken. */
    /* Over the sensors, around the row that is scored. Only the main sensors give the least. */
    ctg_history largest, least, maternal, main_count;
    axis axes[];
};

/* The power of band-limited white noise follows a chi-square law. */
static double noise_rise(const ctg_movement_leads *leads, double rate_hz, size_t axes) {
    double band_hz = fmax(fmin(leads->high_hz, rate_hz / 2) - leads->low_hz, 1);
    double of_level = 2 * band_hz * LEVEL_S, of_rise = 2 * band_hz * RISE_S * (double)axes;
    return sqrt(gsl_cdf_chisq_Qinv(NOISE_PROBABILITY, of_rise) / of_rise /
                (gsl_cdf_chisq_Qinv(0.5, of_level) / of_level));
}

ctg_inertial_scorer *ctg_inertial_scorer_new(const ctg_movement_leads *leads, double rate_hz,
                                             ctg_error *error) {
    ctg_inertial_scorer *scorer =
        ctg_allocate(1, sizeof *scorer + leads->count * sizeof(axis), error);
    if (!scorer)
        return NULL;
    scorer->leads = leads;
    scorer->threshold = ctg_rise_of_depth(leads->depth);
    for (size_t s = 0; s < leads->sensor_count; s++)
        if (!leads->sensors[s].is_maternal)
            scorer->threshold = ctg_greater(
                scorer->threshold, (float)noise_rise(leads, rate_hz, leads->sensors[s].axes));
    bool done = ctg_history_init(&scorer->largest, SPAN, error) &&
                ctg_history_init(&scorer->least, SPAN, error) &&
                ctg_history_init(&scorer->maternal, SPAN, error) &&
                ctg_history_init(&scorer->main_count, SPAN, error);
    for (size_t c = 0; done && c < leads->count; c++)
        done =
            ctg_history_init(&scorer->axes[c].levels, BACKGROUND_SPAN / BACKGROUND_STRIDE, error);
    if (!done) {
        ctg_inertial_scorer_free(scorer);
        return NULL;
    }
    ctg_inertial_reset(scorer);
    return scorer;
}

void ctg_inertial_scorer_free(ctg_inertial_scorer *scorer) {
    if (!scorer)
        return;
    for (size_t c = 0; c < scorer->leads->count; c++)
        free(scorer->axes[c].levels.values);
    free(scorer->largest.values);
    free(scorer->least.values);
    free(scorer->maternal.values);
    free(scorer->main_count.values);
    free(scorer);
}

float ctg_inertial_threshold(const ctg_inertial_scorer *scorer) {
    return scorer->threshold;
}

static void push_rises(ctg_inertial_scorer *scorer, float largest, float least, float maternal,
                       int main_count) {
    ctg_history_push(&scorer->largest, largest);
    ctg_history_push(&scorer->least, least);
    ctg_history_push(&scorer->maternal, maternal);
    ctg_history_push(&scorer->main_count, main_count);
}

void ctg_inertial_reset(ctg_inertial_scorer *scorer) {
    for (size_t c = 0; c < scorer->leads->count; c++) {
        ctg_history_reset(&scorer->axes[c].levels);
        scorer->axes[c].background = scorer->axes[c].last_level = NAN;
    }
    for (size_t i = 0; i < SPAN; i++)
        push_rises(scorer, NAN, NAN, NAN, 0);
    scorer->ahead = scorer->steps_over = 0;
}

static float median_level(const ctg_history *levels) {
    double values[BACKGROUND_SPAN / BACKGROUND_STRIDE];
    memcpy(values, ctg_history_view(levels) + levels->length - levels->filled,
           levels->filled * sizeof *values);
    return (float)ctg_median(values, levels->filled) + CTG_TINY_LEVEL;
}

/* A new background is learnt from the rows ahead, so that the start is like the rest. */
static void update_background(axis *lead, const ctg_final_rows *rows, size_t column, int64_t step) {
    bool is_new = isnan(lead->background);
    if (is_new || lead->next_sample < step)
        lead->next_sample = step;
    for (int64_t last = is_new ? step + CTG_LEARNING_STEPS - 1 : step; lead->next_sample <= last;
         lead->next_sample += BACKGROUND_STRIDE) {
        float level = ctg_final_level(rows, lead->next_sample, column);
        if (!isnan(level))
            ctg_history_push(&lead->levels, level);
    }
    if (is_new || step >= lead->next_refresh) {
        lead->background = median_level(&lead->levels);
        lead->next_refresh = step + BACKGROUND_REFRESH;
    }
}

/* A sensor's rise is that of the length of its vector, so it does not depend on how it lies. */
static bool take_rises(ctg_inertial_scorer *scorer, const ctg_final_rows *rows) {
    const ctg_movement_leads *leads = scorer->leads;
    float power[CTG_MAX_MOVEMENT_LEADS] = {0}, resting[CTG_MAX_MOVEMENT_LEADS] = {0};
    if (!ctg_rows_reach(rows, scorer->ahead + 1))
        return false;
    for (size_t c = 0; c < leads->count; c++)
        if (isnan(scorer->axes[c].background) && !isnan(ctg_final_level(rows, scorer->ahead, c)) &&
            !ctg_rows_reach(rows, scorer->ahead + CTG_LEARNING_STEPS))
            return false;
    for (size_t c = 0; c < leads->count; c++) {
        axis *lead = &scorer->axes[c];
        float level = ctg_final_level(rows, scorer->ahead, c);
        float before = isnan(lead->last_level) ? level : lead->last_level;
        lead->last_level = level;
        if (isnan(level))
            continue;
        update_background(lead, rows, c, scorer->ahead);
        power[leads->sensor_of[c]] += (level * level + before * before) / 2;
        resting[leads->sensor_of[c]] += lead->background * lead->background;
    }
    float largest = NAN, least = NAN, maternal = NAN;
    int main_count = 0;
    for (size_t s = 0; s < leads->sensor_count; s++) {
        float rise = sqrtf(power[s] / resting[s]); /* NaN if every axis is left out. */
        if (leads->sensors[s].is_maternal)
            maternal = fmaxf(maternal, rise);
        else
            largest = fmaxf(largest, rise);
        if (ctg_is_main_sensor(leads, s) && !isnan(rise)) {
            least = fminf(least, rise);
            main_count++;
        }
    }
    push_rises(scorer, main_count > 0 ? largest : NAN, least, maternal, main_count);
    scorer->ahead++;
    return true;
}

static float centre(const ctg_history *history) {
    return (float)ctg_history_view(history)[REACH];
}

static float quantile_around(const ctg_history *history, double share) {
    double values[SPAN];
    size_t count = ctg_copy_present(ctg_history_view(history), SPAN, values);
    return (float)ctg_quantile(values, count, share);
}

/* The maternal score of a rise that is the mother's from `limit` on. */
static float maternal_score(float rise, float limit) {
    return 1 + (rise - 1) * (CTG_MATERNAL_RISE - 1) / (limit - 1);
}

static ctg_motion_scores score_centre(ctg_inertial_scorer *scorer) {
    float largest = centre(&scorer->largest), least = centre(&scorer->least);
    float maternal = centre(&scorer->maternal), threshold = scorer->threshold;
    if (isnan(largest))
        return (ctg_motion_scores){NAN, NAN};
    if (!isnan(maternal)) {
        float limit = ctg_greater(threshold, CTG_MATERNAL_RISE);
        bool is_maternal = maternal - 1 >= BACK_SHARE * (largest - 1);
        return (ctg_motion_scores){largest, is_maternal ? maternal_score(maternal, limit) : 1};
    }
    /* One sensor cannot show what is local, so only the length tells. */
    if (centre(&scorer->main_count) == 1)
        return (ctg_motion_scores){largest,
                                   maternal_score(quantile_around(&scorer->least, 0), threshold)};

    float common = ctg_greater(quantile_around(&scorer->least, 0.5), 1);
    ctg_motion_scores scores = {largest / common, 1};
    float sustained = quantile_around(&scorer->largest, 0.5);
    scorer->steps_over = sustained >= threshold ? scorer->steps_over + 1 : 0;
    if (common >= EVENNESS * sustained || scorer->steps_over > LONGEST_KICK)
        scores.maternal = maternal_score(common, 1 + COMMON_SHARE * (threshold - 1));
    if (least >= EVENNESS * largest && least >= JOLT_THRESHOLDS * threshold)
        scores.maternal = ctg_greater(scores.maternal, CTG_MATERNAL_RISE);
    return scores;
}

bool ctg_inertial_score(ctg_inertial_scorer *scorer, const ctg_final_rows *rows, int64_t step,
                        float *background, ctg_motion_scores *scores) {
    if (scorer->ahead < step)
        scorer->ahead = step;
    while (scorer->ahead <= step + REACH)
        if (!take_rises(scorer, rows))
            return false;
    for (size_t c = 0; c < scorer->leads->count; c++)
        background[c] = scorer->axes[c].background;
    *scores = score_centre(scorer);
    return true;
}
