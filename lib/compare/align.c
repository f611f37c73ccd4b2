/*
 * Estimates the offset and drift of the test's clock by windowed cross-correlation. Each stretch of
 * the reference is correlated with the test at every lag. A clock is a straight line through those
 * lags: the best line is found among whole samples, and then refined by least squares. The limits
 * are our own, and align_test.c checks them on simulations.
 */
#include "compare/clock.h"
#include "compare/correlogram.h"
#include "core/array.h"

enum {
    TREND_ROWS = 120, /* Either side of a sample: 30 s of a trace. */
    SMOOTH_ROWS = 6,
    STRETCH_ROWS = 600, /* At least, if there are two. */
    MAX_STRETCHES = 32,
    MAX_LAG_SUMS = 1 << 22, /* A very wide search makes do with fewer stretches. */
    MIN_OVERLAP = 40,
    REFINEMENTS = 3,
};
static const double MAX_DRIFT_PPM = 5000;
static const double CLIP_SDS = 2.5;
static const double MIN_CORRELATION = 0.5, MIN_SIGNIFICANCE = 4, SECOND_PEAK_SHARE = 0.75;
static const double LEAST_DRIFT_ROWS = 0.25, MIN_RESIDUAL = 0.01;

typedef struct {
    const ctg_series *reference, *test;
    double rate_hz;
    double *x, *y; /* The reference, and the test from `first_lag` rows on, without their trends. */
    size_t count, lags, stretches;
    double first_lag;
    ctg_lag_sums *sums; /* For each stretch, each lag. */
} search;

/* An index of lag for each stretch: `middle` at the middle one, and `step` more at each next. */
typedef struct {
    double middle, step;
} lag_line;

/* A triangular mean, which also fills the shortest gaps. Without it, noise and the chance of which
 * samples overlap would make the correlation too ragged to place its peak. */
static double smoothed(const double *values, size_t count, size_t at) {
    double sum = 0, weights = 0;
    size_t end = ctg_min_size(at + SMOOTH_ROWS + 1, count);
    for (size_t i = at - ctg_min_size(at, SMOOTH_ROWS); i < end; i++) {
        double weight = isnan(values[i]) ? 0 : SMOOTH_ROWS + 1 - fabs((double)i - (double)at);
        sum += weight > 0 ? weight * values[i] : 0;
        weights += weight;
    }
    return weights >= SMOOTH_ROWS + 1 ? sum / weights : NAN;
}

/* Slow changes fit at many lags, and a burst of artefact would outweigh the rest. */
static bool detrend_and_clip(double *values, size_t count, ctg_error *error) {
    double *detrended = ctg_allocate(count, sizeof *detrended, error);
    if (!detrended)
        return false;
    double level = NAN, sum = 0, present = 0, size = 0, total = 0;
    for (size_t i = 0; i < count + TREND_ROWS; i++) {
        if (i < count && !isnan(values[i])) {
            level = isnan(level) ? values[i] : level;
            sum += values[i] - level;
            present++;
        }
        if (i > 2 * TREND_ROWS && !isnan(values[i - 2 * TREND_ROWS - 1])) {
            sum -= values[i - 2 * TREND_ROWS - 1] - level;
            present--;
        }
        if (i >= TREND_ROWS)
            detrended[i - TREND_ROWS] = values[i - TREND_ROWS] - level - sum / present;
    }
    for (size_t i = 0; i < count; i++) {
        size += isnan(detrended[i]) ? 0 : fabs(detrended[i]);
        total += !isnan(detrended[i]);
    }
    double sd = size / total * sqrt(M_PI / 2);
    for (size_t i = 0; i < count; i++) {
        double score = smoothed(detrended, count, i) / sd;
        values[i] = fabs(score) > CLIP_SDS ? copysign(CLIP_SDS, score) : score;
    }
    free(detrended);
    return true;
}

static size_t stretch_start(const search *s, size_t stretch) {
    return stretch * s->count / s->stretches;
}

static double from_middle(const search *s, size_t stretch) {
    return (double)stretch - ((double)s->stretches - 1) / 2;
}

static ctg_lag_sums sums_at(const search *s, size_t stretch, double lag) {
    lag = floor(lag + 0.5);
    return lag >= 0 && lag < (double)s->lags ? s->sums[stretch * s->lags + (size_t)lag]
                                             : (ctg_lag_sums){0};
}

static ctg_lag_sums sums_along(const search *s, lag_line line) {
    ctg_lag_sums total = {0};
    for (size_t k = 0; k < s->stretches; k++) {
        ctg_lag_sums part = sums_at(s, k, line.middle + line.step * from_middle(s, k));
        total.count += part.count;
        total.xx += part.xx;
        total.yy += part.yy;
        total.xy += part.xy;
    }
    return total;
}

static double correlation(ctg_lag_sums sums) {
    static const double FLAT = 1e-4; /* Of the usual power; the transform's rounding is far less. */
    bool is_enough = sums.count >= MIN_OVERLAP && fminf(sums.xx, sums.yy) > FLAT * sums.count;
    return is_enough ? fmin(sums.xy / sqrt((double)sums.xx * sums.yy), 1) : 0;
}

/* A short overlap correlates well by chance, so Fisher's z is weighed by the overlap. */
static double weighted_z(ctg_lag_sums sums) {
    return atanh(fmin(fmax(correlation(sums), 0), 0.999)) * sqrt(fmax(sums.count, 0));
}

static double weighted_z_along(const search *s, lag_line line) {
    return weighted_z(sums_along(s, line));
}

static size_t peak_of(const search *s, size_t stretch) {
    size_t peak = 0;
    double best = 0;
    for (size_t lag = 0; lag < s->lags; lag++) {
        double found = weighted_z(s->sums[stretch * s->lags + lag]);
        if (found > best) {
            best = found;
            peak = lag;
        }
    }
    return peak;
}

static void try_line(const search *s, lag_line line, lag_line *best, double *best_z) {
    double found = weighted_z_along(s, line);
    if (found > *best_z) {
        *best_z = found;
        *best = line;
    }
}

/* Tries every level line, and the line through the peaks of each two stretches. */
static lag_line best_line(const search *s) {
    lag_line best = {0};
    double best_z = 0, peaks[MAX_STRETCHES];
    for (size_t lag = 0; lag < s->lags; lag++)
        try_line(s, (lag_line){(double)lag, 0}, &best, &best_z);
    double max_step = MAX_DRIFT_PPM * CTG_PPM * (double)s->count / (double)s->stretches;
    for (size_t k = 0; k < s->stretches; k++) {
        peaks[k] = (double)peak_of(s, k);
        for (size_t j = 0; j < k; j++) {
            double step = (peaks[k] - peaks[j]) / (double)(k - j);
            if (fabs(step) <= max_step)
                try_line(s, (lag_line){peaks[k] - step * from_middle(s, k), step}, &best, &best_z);
        }
    }
    return best;
}

static lag_line moved(lag_line line, int direction, size_t lags) {
    return (lag_line){line.middle + direction * (double)lags, line.step};
}

static bool has_second_peak(const search *s, lag_line line) {
    double limit = SECOND_PEAK_SHARE * weighted_z_along(s, line);
    for (int direction = -1; direction <= 1; direction += 2) {
        bool has_left_peak = false;
        for (size_t away = 1; away < s->lags; away++) {
            double found = weighted_z_along(s, moved(line, direction, away));
            if (found >= limit && (has_left_peak || away > TREND_ROWS))
                return true;
            has_left_peak |= found < limit / 2;
        }
    }
    return false;
}

/* In standard errors. Samples that are nearer than the peak is wide count as one. */
static double significance(const search *s, lag_line line) {
    double half = correlation(sums_along(s, line)) / 2, width = 1;
    for (int direction = -1; direction <= 1; direction += 2)
        for (size_t away = 1; correlation(sums_along(s, moved(line, direction, away))) > half;
             away++)
            width++;
    return weighted_z_along(s, line) / sqrt(width);
}

static const char *doubt_about(const search *s, lag_line line) {
    if (line.middle < 1 || line.middle > (double)s->lags - 2)
        return "the best offset is at the edge of those searched";
    if (correlation(sums_along(s, line)) < MIN_CORRELATION)
        return "the two sides correlate poorly at every offset searched";
    if (significance(s, line) < MIN_SIGNIFICANCE)
        return "the sides overlap too little to rule out chance";
    return has_second_peak(s, line) ? "another offset fits nearly as well" : NULL;
}

static double time_of(const search *s, double row) {
    return s->reference->start_s + row / s->rate_hz;
}

static ctg_test_clock clock_of(const search *s, lag_line line, ctg_test_clock guess) {
    double slope = line.step * (double)s->stretches / (double)s->count;
    double middle_s = time_of(s, (double)s->count / 2);
    guess.offset_s += (line.middle + s->first_lag) / s->rate_hz - slope * middle_s;
    guess.drift_ppm += slope / CTG_PPM;
    return guess;
}

/* When the test took the sample that is nearest to `time_s`. */
static double sample_time(const ctg_series *test, double time_s) {
    return test->start_s + ctg_series_index(test, time_s) / test->rate_hz;
}

/*
 * Adds how late one stretch of the test is on the guess. Once the sides are nearly aligned, their
 * difference is the lag times their slope.
 */
static void add_stretch(const search *s, size_t stretch, ctg_test_clock clock, ctg_test_clock guess,
                        ctg_lag_fit *fit) {
    double count = 0, slope_power = 0, error_by_slope = 0, squares = 0, at_s = 0, lag_s = 0,
           weights = 0;
    for (size_t i = stretch_start(s, stretch) + 1; i + 1 < stretch_start(s, stretch + 1); i++) {
        double x_slope = (s->x[i + 1] - s->x[i - 1]) / 2, y_slope = (s->y[i + 1] - s->y[i - 1]) / 2;
        double difference = s->y[i] - s->x[i], slope = (x_slope + y_slope) / 2;
        if (isnan(difference + slope))
            continue;
        double time_s = time_of(s, (double)i), weight = slope * slope;
        double taken_s = sample_time(s->test, ctg_test_time(clock, time_s));
        count++;
        slope_power += x_slope * y_slope; /* Unlike a square, this leaves the noise out. */
        error_by_slope += difference * slope;
        squares += difference * difference;
        weights += weight;
        at_s += weight * sample_time(s->reference, time_s);
        lag_s += weight * (taken_s - ctg_test_time(guess, sample_time(s->reference, time_s)));
    }
    if (count < MIN_OVERLAP || !(slope_power > 0))
        return;
    double step = fmin(fmax(-error_by_slope / slope_power, -SMOOTH_ROWS), SMOOTH_ROWS);
    ctg_lag_fit_add(fit, at_s / weights, lag_s / weights + step / s->rate_hz,
                    slope_power * slope_power / weights / (squares / count + MIN_RESIDUAL));
}

/* Both sides keep only the rows that both have, so that gaps shape their trends alike. */
static bool refine(const search *s, ctg_test_clock guess, ctg_test_clock *clock, ctg_error *error) {
    for (size_t i = 0; i < s->count; i++) {
        double time_s = time_of(s, (double)i), x = ctg_series_at(s->reference, time_s);
        double y = ctg_series_at(s->test, ctg_test_time(*clock, time_s));
        s->x[i] = isnan(y) ? NAN : x;
        s->y[i] = isnan(x) ? NAN : y;
    }
    if (!detrend_and_clip(s->x, s->count, error) || !detrend_and_clip(s->y, s->count, error))
        return false;
    ctg_lag_fit fit = {0};
    for (size_t k = 0; k < s->stretches; k++)
        add_stretch(s, k, *clock, guess, &fit);
    if (fit.count > 0)
        *clock = ctg_lag_fit_apply(&fit, guess, LEAST_DRIFT_ROWS / s->rate_hz);
    return true;
}

static bool fit_clock(const search *s, ctg_test_clock guess, ctg_alignment *alignment,
                      ctg_error *error) {
    lag_line line = best_line(s);
    if (weighted_z_along(s, line) == 0)
        return true;
    *alignment = (ctg_alignment){clock_of(s, line, guess), correlation(sums_along(s, line)),
                                 doubt_about(s, line)};
    for (int pass = 0; pass < REFINEMENTS; pass++)
        if (!refine(s, guess, &alignment->clock, error))
            return false;
    return true;
}

static bool correlate_stretches(const search *s, ctg_test_clock guess, ctg_error *error) {
    for (size_t i = 0; i < s->count; i++)
        s->x[i] = ctg_series_at(s->reference, time_of(s, (double)i));
    for (size_t i = 0; i < s->count + s->lags; i++)
        s->y[i] =
            ctg_series_at(s->test, ctg_test_time(guess, time_of(s, (double)i + s->first_lag)));
    if (!detrend_and_clip(s->x, s->count, error) ||
        !detrend_and_clip(s->y, s->count + s->lags - 1, error))
        return false;
    ctg_lag_finder *finder = ctg_lag_finder_new(s->count / s->stretches + 1, s->lags, error);
    if (!finder)
        return false;
    for (size_t k = 0; k < s->stretches; k++) {
        size_t first = stretch_start(s, k), count = stretch_start(s, k + 1) - first;
        ctg_find_lag_sums(finder, s->x + first, count, s->y + first, s->sums + k * s->lags);
    }
    ctg_lag_finder_free(finder);
    return true;
}

static double end_of(const ctg_series *series) {
    return series->start_s + (double)series->count / series->rate_hz;
}

bool ctg_align_series(const ctg_series *reference, const ctg_series *test, ctg_test_clock guess,
                      const ctg_agreement_options *options, ctg_alignment *alignment,
                      ctg_error *error) {
    *alignment = (ctg_alignment){guess, NAN, "the sides are too short, flat or far apart to align"};
    double rate_hz = fmin(reference->rate_hz, test->rate_hz), start_s = reference->start_s;
    double earliest_s = ctg_reference_time(guess, test->start_s) - end_of(reference);
    double latest_s = ctg_reference_time(guess, end_of(test)) - start_s;
    double first_lag = floor(fmax(earliest_s, -options->max_offset_s) * rate_hz);
    double last_lag = ceil(fmin(latest_s, options->max_offset_s) * rate_hz);
    search s = {reference, test, rate_hz,
                .count = (size_t)round((end_of(reference) - start_s) * rate_hz),
                .first_lag = first_lag};
    if (s.count < MIN_OVERLAP || last_lag < first_lag)
        return true;
    s.lags = (size_t)(last_lag - first_lag) + 1;
    s.stretches = ctg_min_size(ctg_max_size(s.count / STRETCH_ROWS, 1), MAX_STRETCHES);
    s.stretches = ctg_min_size(s.stretches, ctg_max_size(MAX_LAG_SUMS / s.lags, 1));
    s.x = ctg_allocate(s.count, sizeof *s.x, error);
    s.y = ctg_allocate(s.count + s.lags, sizeof *s.y, error);
    s.sums = ctg_allocate(s.stretches * s.lags, sizeof *s.sums, error);
    bool done = s.x && s.y && s.sums && correlate_stretches(&s, guess, error) &&
                fit_clock(&s, guess, alignment, error);
    free(s.x);
    free(s.y);
    free(s.sums);
    return done;
}
