#include "analysis/rhythm/rr_window.h"

#include <math.h>
#include <string.h>

#include "dsp/stats.h"

void ctg_rr_window_clear(ctg_rr_window *window) {
    for (size_t i = 0; i < CTG_RR_WINDOW; i++) {
        window->time_s[i] = window->quality[i] = NAN;
        window->rr_ms[i] = window->log_rr[i] = window->log_pair[i] = NAN;
    }
}

static void shift_in(double *values, double newest) {
    memmove(values, values + 1, (CTG_RR_WINDOW - 1) * sizeof *values);
    values[CTG_RR_WINDOW - 1] = newest;
}

void ctg_rr_window_push(ctg_rr_window *window, double time_s, double rr_ms, double quality) {
    shift_in(window->log_pair, log((window->rr_ms[CTG_RR_WINDOW - 1] + rr_ms) / 2));
    shift_in(window->log_rr, log(rr_ms));
    shift_in(window->rr_ms, rr_ms);
    shift_in(window->time_s, time_s);
    shift_in(window->quality, quality);
}

double ctg_rr_window_quantile(const double *values, size_t count, double share) {
    double present[CTG_RR_WINDOW];
    return ctg_quantile(present, ctg_copy_present(values, count, present), share);
}

double ctg_rr_window_level_before(const ctg_rr_window *window) {
    return ctg_rr_window_quantile(window->log_pair + CTG_RR_CURRENT - CTG_RR_NEAR + 1,
                                  CTG_RR_NEAR - 1, 0.5);
}

double ctg_rr_window_level_after(const ctg_rr_window *window) {
    return ctg_rr_window_quantile(window->log_pair + CTG_RR_CURRENT + 2, CTG_RR_NEAR - 1, 0.5);
}
