/* The inputs must stay as scripts/training/rhythm.py makes them. */
#include "rhythm/network.h"

#include <math.h>

#include "core/array.h"
#include "dsp/stats.h"
#include "rhythm/weights.h"

enum { SHOWN = 6, FIRST_NEAR = CTG_OWN - CTG_NEAR, LAGS = 3 };
/* All in logarithms of intervals, and so nearly shares. */
static const double STEADY_STEP = 0.06, LEAST_SPREAD = 0.004, DEVIATION_UNIT = 0.125;
static const double PLAIN_STEP = 0.25, NO_EARLY_DISTANCE = 1;
static const double SPREAD_OFFSET = 3; /* Brings the logarithm of a usual spread near 0. */

/* Linear near 0 and logarithmic far from it. What is missing counts as no deviation. */
static float squash(double value) {
    double size = fabs(value);
    return isnan(value) ? 0 : (float)copysign(log(size + sqrt(size * size + 1)), value);
}

static float spread_input(double spread) {
    return isnan(spread) ? 0 : (float)(log(spread + LEAST_SPREAD) + SPREAD_OFFSET);
}

static double median_from(const double *values, size_t first) {
    return ctg_window_quantile(values + first, CTG_WINDOW - first, 0.5);
}

/* Small at the lag at which a pattern such as bigeminy repeats. */
static double spread_at_lag(const double *log_rr, size_t lag) {
    double differences[CTG_WINDOW];
    for (size_t i = FIRST_NEAR + lag; i < CTG_WINDOW; i++)
        differences[i] = fabs(log_rr[i] - log_rr[i - lag]);
    return median_from(differences, FIRST_NEAR + lag);
}

/* One focus keeps one coupling interval, so a beat is compared with the plainly early ones. Returns
 * their median, and sets `nearest` to the least distance from one. */
static double compare_with_early(const double *log_rr, double *nearest) {
    double early[CTG_WINDOW];
    size_t count = 0;
    *nearest = NO_EARLY_DISTANCE;
    for (size_t i = 0; i + 1 < CTG_WINDOW; i++) {
        if (i == CTG_OWN || !(log_rr[i + 1] - log_rr[i] > PLAIN_STEP))
            continue;
        early[count++] = log_rr[i];
        *nearest = fmin(*nearest, fabs(log_rr[i] - log_rr[CTG_OWN]));
    }
    return ctg_window_quantile(early, count, 0.5);
}

static void describe(const ctg_window *window, float *input) {
    const double *log_rr = window->log_rr, *own = log_rr + CTG_OWN;
    double steps[CTG_WINDOW] = {NAN}, steady[CTG_WINDOW] = {NAN};
    for (size_t i = 1; i < CTG_WINDOW; i++) {
        steps[i] = fabs(log_rr[i] - log_rr[i - 1]);
        steady[i] = steps[i] < STEADY_STEP ? log_rr[i] : NAN;
    }
    double usual = median_from(window->log_pair, FIRST_NEAR + 1);
    size_t step_count = ctg_copy_present(steps, CTG_WINDOW, steps);
    double calm = ctg_quantile(steps, step_count, 0.3) + LEAST_SPREAD;
    double nearest_early;
    const double levels[] = {
        ctg_window_level_before(window),
        ctg_window_level_after(window),
        ctg_window_quantile(window->log_pair + 1, CTG_OWN - 1, 0.5),
        median_from(steady, 0),
        median_from(steady, FIRST_NEAR + 1),
        compare_with_early(log_rr, &nearest_early),
    };

    for (int k = -SHOWN; k <= SHOWN; k++)
        *input++ = squash((own[k] - usual) / DEVIATION_UNIT);
    for (size_t i = 0; i < CTG_COUNT(levels); i++)
        *input++ = squash((own[0] - levels[i]) / DEVIATION_UNIT);
    /* The nearest intervals again, against what this heart does from one normal beat to the next.
     */
    for (int k = -1; k <= 2; k++)
        *input++ = squash((own[k] - own[k - 1]) / calm / 2) / 2;
    for (int k = 0; k <= 1; k++)
        *input++ = squash((own[k] - usual) / calm / 2) / 2;
    for (size_t lag = 1; lag <= LAGS; lag++)
        *input++ = spread_input(spread_at_lag(log_rr, lag));
    *input++ = spread_input(ctg_quantile(steps, step_count, 0.7));
    *input++ = spread_input(ctg_quantile(steps, step_count, 0.95));
    *input++ = spread_input(calm);
    *input = spread_input(nearest_early);
}

static inline void weigh(const float *inputs, size_t input_count, const float *weights,
                         const float *biases, float *outputs, size_t output_count) {
    memcpy(outputs, biases, output_count * sizeof *outputs);
    for (size_t i = 0; i < input_count; i++)
        for (size_t o = 0; o < output_count; o++)
            outputs[o] += inputs[i] * weights[i * output_count + o];
}

static inline void rectify(float *values, size_t count) {
    for (size_t i = 0; i < count; i++)
        values[i] = values[i] > 0 ? values[i] : 0;
}

double ctg_premature_score(const ctg_window *window) {
    const ctg_rhythm_weights *net = &ctg_trained_rhythm;
    float inputs[CTG_RHYTHM_INPUTS], first[CTG_RHYTHM_FIRST], second[CTG_RHYTHM_SECOND], odds;
    describe(window, inputs);
    weigh(inputs, CTG_RHYTHM_INPUTS, net->first, net->first_bias, first, CTG_RHYTHM_FIRST);
    rectify(first, CTG_RHYTHM_FIRST);
    weigh(first, CTG_RHYTHM_FIRST, net->second, net->second_bias, second, CTG_RHYTHM_SECOND);
    rectify(second, CTG_RHYTHM_SECOND);
    weigh(second, CTG_RHYTHM_SECOND, net->last, net->last_bias, &odds, 1);
    return 1 / (1 + exp(-(double)odds));
}
