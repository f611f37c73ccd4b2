/* Contractions in a toco: deflections above the resting tone, which is a morphological opening,
 * accepted by logistic regression. The limits were set on 56 annotated traces of CTU-UHB (Romagnoli
 * 2020).
 */
#include "analysis/morphology/toco.h"

#include <math.h>

#include "analysis/morphology/event_models.h"
#include "core/array.h"

enum { TONE_REACH_S = 90, FLANK_CONTEXT_S = 40, FLAT_S = 300 };
static const double LEVEL_PERIOD_S = 40, DETAIL_PERIOD_S = 6;
static const double FLAT_RANGE = 1, USUAL_LENGTH_S = 70;

static const ctg_deflection_rule RULE = {
    .floor = 1,
    .valley_share = 0.4,
    .valley_depth = 4,
    .min_height = 4,
    .edge_share = 0.15,
    .min_length_s = 20,
};

enum { HEIGHT, LENGTH, LENGTH_SQUARED, MAX_SLOPE, PROMINENCE };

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

/* The resting tone is what remains when every deflection narrower than three minutes is cut off. */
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

static void describe(const double *level, const double *detail, size_t count,
                     ctg_deflection *deflection) {
    ctg_span span = deflection->span,
             context = ctg_widened(span, FLANK_CONTEXT_S, FLANK_CONTEXT_S, count);
    double top = level[span.start], max_slope = 0;
    for (size_t i = span.start + 1; i < span.end; i++) {
        top = fmax(top, level[i]);
        max_slope = fmax(max_slope, fabs(detail[i] - detail[i - 1]));
    }
    double before = ctg_span_quantile(level, (ctg_span){context.start, span.start + 1}, 0);
    double after = ctg_span_quantile(level, (ctg_span){span.end - 1, context.end}, 0);
    double length = log((double)ctg_span_length(span) / USUAL_LENGTH_S);
    deflection->features[HEIGHT] = log1p(deflection->height);
    deflection->features[LENGTH] = length;
    deflection->features[LENGTH_SQUARED] = length * length;
    deflection->features[MAX_SLOPE] = log1p(max_slope);
    deflection->features[PROMINENCE] = log1p(fmax(top - fmax(before, after), 0));
}

bool ctg_toco_candidates(const double *toco, size_t count, ctg_deflections *deflections,
                         ctg_error *error) {
    double *level = ctg_smoothed(toco, count, LEVEL_PERIOD_S, error);
    double *excess = level ? find_excess(toco, level, count, error) : NULL;
    double *detail = excess ? ctg_smoothed(toco, count, DETAIL_PERIOD_S, error) : NULL;
    bool done = detail && ctg_find_deflections(excess, count, &RULE, deflections, error);
    for (size_t i = 0; done && i < deflections->count; i++)
        describe(level, detail, count, &deflections->items[i]);
    free(level);
    free(excess);
    free(detail);
    return done;
}

static void mark_usable_signal(const double *toco, size_t count, bool *has_signal) {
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
            has_signal[i] = !is_flat && !isnan(toco[i]);
    }
}

bool ctg_toco_contractions(const double *toco, size_t count, bool *has_signal,
                           ctg_deflections *contractions, ctg_error *error) {
    mark_usable_signal(toco, count, has_signal);
    if (!ctg_toco_candidates(toco, count, contractions, error))
        return false;
    size_t kept = 0;
    for (size_t i = 0; i < contractions->count; i++) {
        ctg_deflection deflection = contractions->items[i];
        deflection.confidence = ctg_deflection_confidence(&CTG_CONTRACTION_MODEL, &deflection);
        if (deflection.confidence >= CTG_CONTRACTION_MODEL.threshold &&
            2 * ctg_count_present(toco, deflection.span) > ctg_span_length(deflection.span))
            contractions->items[kept++] = deflection;
    }
    contractions->count = kept;
    return true;
}
