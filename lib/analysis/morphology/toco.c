#include "analysis/morphology/toco.h"

#include <math.h>

#include "analysis/morphology/models.h"
#include "core/array.h"

enum { TONE_REACH_S = 90, SHOULDER_S = 40, FLAT_S = 300 };
static const double LEVEL_PERIOD_S = 40, DETAIL_PERIOD_S = 6;
static const double FLAT_RANGE = 1, USUAL_LENGTH_S = 70;

static const ctg_hump_rule RULE = {
    .floor = 1,
    .valley_share = 0.4,
    .valley_depth = 4,
    .min_height = 4,
    .foot_share = 0.15,
    .min_length_s = 20,
};

enum { HEIGHT, LENGTH, ODD_LENGTH, JERK, PROMINENCE };

/* The lowest (`sign` 1) or highest (-1) value within reach of each, in linear time. */
static void find_extremes(const double *values, size_t count, double sign, double *extremes) {
    enum { ROOM = 256 };
    _Static_assert(ROOM > 2 * TONE_REACH_S + 1, "the queue holds a whole window");
    size_t queue[ROOM], head = 0, tail = 0, next = 0;
    for (size_t i = 0; i < count; i++) {
        for (; next < count && next <= i + TONE_REACH_S; next++) {
            while (tail > head && sign * values[queue[(tail - 1) % ROOM]] >= sign * values[next])
                tail--;
            queue[tail++ % ROOM] = next;
        }
        if (queue[head % ROOM] + TONE_REACH_S < i)
            head++;
        extremes[i] = values[queue[head % ROOM]];
    }
}

/* The resting tone is what remains when every hump narrower than three minutes is cut off. */
static double *find_excess(const double *toco, const double *level, size_t count,
                           ctg_error *error) {
    double *lows = ctg_allocate(count, sizeof *lows, error);
    double *excess = lows ? ctg_allocate(count, sizeof *excess, error) : NULL;
    if (excess) {
        find_extremes(level, count, 1, lows);
        find_extremes(lows, count, -1, excess);
        for (size_t i = 0; i < count; i++)
            excess[i] = level[i] - excess[i];
        ctg_blank_long_gaps(toco, count, excess);
    }
    free(lows);
    return excess;
}

static void describe(const double *level, const double *detail, size_t count, ctg_hump *hump) {
    ctg_span span = hump->span, shoulders = ctg_widened(span, SHOULDER_S, SHOULDER_S, count);
    double top = level[span.start], jerk = 0;
    for (size_t i = span.start + 1; i < span.end; i++) {
        top = fmax(top, level[i]);
        jerk = fmax(jerk, fabs(detail[i] - detail[i - 1]));
    }
    double before = ctg_span_quantile(level, (ctg_span){shoulders.start, span.start + 1}, 0);
    double after = ctg_span_quantile(level, (ctg_span){span.end - 1, shoulders.end}, 0);
    double length = log((double)ctg_span_length(span) / USUAL_LENGTH_S);
    hump->features[HEIGHT] = log1p(hump->height);
    hump->features[LENGTH] = length;
    hump->features[ODD_LENGTH] = length * length;
    hump->features[JERK] = log1p(jerk);
    hump->features[PROMINENCE] = log1p(fmax(top - fmax(before, after), 0));
}

bool ctg_toco_candidates(const double *toco, size_t count, ctg_humps *humps, ctg_error *error) {
    double *level = ctg_smoothed(toco, count, LEVEL_PERIOD_S, error);
    double *excess = level ? find_excess(toco, level, count, error) : NULL;
    double *detail = excess ? ctg_smoothed(toco, count, DETAIL_PERIOD_S, error) : NULL;
    bool done = detail && ctg_find_humps(excess, count, &RULE, humps, error);
    for (size_t i = 0; done && i < humps->count; i++)
        describe(level, detail, count, &humps->items[i]);
    free(level);
    free(excess);
    free(detail);
    return done;
}

static void find_watched(const double *toco, size_t count, bool *watched) {
    for (size_t start = 0, end = 0; start < count; start = end) {
        double low = toco[start], high = low;
        for (end = start + 1; end < count; end++) {
            low = fmin(low, toco[end]);
            high = fmax(high, toco[end]);
            if (high - low >= FLAT_RANGE)
                break;
        }
        bool is_flat = end - start >= ctg_min_size(FLAT_S, count);
        for (size_t i = start; i < end; i++)
            watched[i] = !is_flat && !isnan(toco[i]);
    }
}

bool ctg_toco_contractions(const double *toco, size_t count, bool *watched, ctg_humps *contractions,
                           ctg_error *error) {
    find_watched(toco, count, watched);
    if (!ctg_toco_candidates(toco, count, contractions, error))
        return false;
    size_t kept = 0;
    for (size_t i = 0; i < contractions->count; i++) {
        ctg_hump hump = contractions->items[i];
        hump.confidence = ctg_hump_confidence(&CTG_CONTRACTION_MODEL, &hump);
        if (hump.confidence >= CTG_CONTRACTION_MODEL.threshold &&
            2 * ctg_count_present(toco, hump.span) > ctg_span_length(hump.span))
            contractions->items[kept++] = hump;
    }
    contractions->count = kept;
    return true;
}
