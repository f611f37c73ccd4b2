/* A weighted least-squares line through lags, with a t-test of its slope. */
#include "compare/clock.h"

#include <gsl/gsl_cdf.h>

static const double SLOPE_CONFIDENCE = 0.999;

void ctg_lag_fit_add(ctg_lag_fit *fit, double time_s, double lag_s, double weight) {
    fit->count++;
    fit->weight += weight;
    fit->t += weight * time_s;
    fit->lag += weight * lag_s;
    fit->tt += weight * time_s * time_s;
    fit->t_lag += weight * time_s * lag_s;
    fit->lag_lag += weight * lag_s * lag_s;
}

static double clear_slope(const ctg_lag_fit *fit, double least_s) {
    double mean_s = fit->t / fit->weight, mean_lag_s = fit->lag / fit->weight;
    double spread = fit->tt / fit->weight - mean_s * mean_s;
    if (fit->count < 3 || !(spread > 0))
        return 0;
    double slope = (fit->t_lag / fit->weight - mean_s * mean_lag_s) / spread;
    double scatter = fit->lag_lag / fit->weight - mean_lag_s * mean_lag_s - slope * slope * spread;
    double standard_error = sqrt(fmax(scatter, 0) / spread / (fit->count - 2));
    double span_s = sqrt(12 * spread); /* As if the times were even. */
    bool is_clear =
        fabs(slope) > gsl_cdf_tdist_Pinv(SLOPE_CONFIDENCE, fit->count - 2) * standard_error;
    return is_clear && fabs(slope) * span_s > least_s ? slope : 0;
}

ctg_test_clock ctg_lag_fit_apply(const ctg_lag_fit *fit, ctg_test_clock clock, double least_s) {
    if (!(fit->weight > 0))
        return clock;
    double slope = clear_slope(fit, least_s);
    clock.offset_s += (fit->lag - slope * fit->t) / fit->weight;
    clock.drift_ppm += slope / CTG_PPM;
    return clock;
}
