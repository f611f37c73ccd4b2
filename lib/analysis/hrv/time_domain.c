/* Time-domain and Poincaré measures (Task Force of the ESC and NASPE, 1996; Brennan 2001): means
 * and standard deviations of intervals and of adjacent pairs. */
#include "analysis/hrv/measures.h"

#include <math.h>

static const double NN50_MS = 50;

/* Welford's running mean and sum of squared deviations. */
typedef struct {
    double count, mean, squares;
} running_variance;

static void add(running_variance *sums, double value) {
    double step = value - sums->mean;
    sums->mean += step / ++sums->count;
    sums->squares += step * (value - sums->mean);
}

static double deviation(running_variance sums) {
    return sums.count > 1 ? sqrt(sums.squares / (sums.count - 1)) : NAN;
}

void ctg_measure_rates(ctg_nn_series rows, ctg_hrv_result *result) {
    double sum_bpm = 0;
    for (size_t i = 0; i < rows.count; i++) {
        double bpm = 60000 / rows.ms[i];
        sum_bpm += bpm;
        result->min_bpm = fmin(result->min_bpm, bpm);
        result->max_bpm = fmax(result->max_bpm, bpm);
    }
    result->mean_bpm = rows.count ? sum_bpm / (double)rows.count : NAN;
}

void ctg_measure_time_domain(ctg_nn_series series, ctg_hrv_result *result, ctg_warnings *warnings) {
    running_variance intervals = {0};
    double pairs = 0, squares = 0, large = 0;
    for (size_t i = 0; i < series.count; i++) {
        add(&intervals, series.ms[i]);
        if (i == 0 || !series.follows[i])
            continue;
        double step_ms = series.ms[i] - series.ms[i - 1];
        pairs++;
        squares += step_ms * step_ms;
        large += fabs(step_ms) > NN50_MS + CTG_RESOLUTION_MS;
    }
    ctg_measure_rates(series, result);
    result->mean_nn_ms = series.count ? intervals.mean : NAN;
    /* Beats over time, as a trace's mean is; the mean of the beats' rates would be higher. */
    result->mean_bpm = 60000 / result->mean_nn_ms;
    result->sdnn_ms = deviation(intervals);
    if (series.count < 2)
        ctg_warn(warnings, "no SDNN: it needs 2 normal intervals");
    if (pairs == 0) {
        ctg_warn(warnings, "no RMSSD or pNN50: they need 2 adjacent normal intervals");
        return;
    }
    result->rmssd_ms = sqrt(squares / pairs);
    result->pnn50_pct = 100 * large / pairs;
}

void ctg_measure_poincare(ctg_nn_series series, ctg_hrv_result *result, ctg_warnings *warnings) {
    running_variance across = {0}, along = {0};
    for (size_t i = 1; i < series.count; i++) {
        if (series.follows[i]) {
            add(&across, (series.ms[i] - series.ms[i - 1]) * M_SQRT1_2);
            add(&along, (series.ms[i] + series.ms[i - 1]) * M_SQRT1_2);
        }
    }
    result->sd1_ms = deviation(across);
    result->sd2_ms = deviation(along);
    if (across.count < 2)
        ctg_warn(warnings, "no SD1 or SD2: they need 2 pairs of adjacent normal intervals");
}
