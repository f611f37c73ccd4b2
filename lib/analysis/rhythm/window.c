#include "analysis/rhythm/window.h"

#include <math.h>
#include <string.h>

#include "dsp/stats.h"

void ctg_window_clear(ctg_window *window) {
    for (size_t i = 0; i < CTG_WINDOW; i++) {
        window->time_s[i] = window->quality[i] = NAN;
        window->rr_ms[i] = window->log_rr[i] = window->log_pair[i] = NAN;
    }
}

static void shift_in(double *values, double newest) {
    memmove(values, values + 1, (CTG_WINDOW - 1) * sizeof *values);
    values[CTG_WINDOW - 1] = newest;
}

void ctg_window_push(ctg_window *window, double time_s, double rr_ms, double quality) {
    shift_in(window->log_pair, log((window->rr_ms[CTG_WINDOW - 1] + rr_ms) / 2));
    shift_in(window->log_rr, log(rr_ms));
    shift_in(window->rr_ms, rr_ms);
    shift_in(window->time_s, time_s);
    shift_in(window->quality, quality);
}

double ctg_window_quantile(const double *values, size_t count, double share) {
    double present[CTG_WINDOW];
    return ctg_quantile(present, ctg_copy_present(values, count, present), share);
}

double ctg_window_level_before(const ctg_window *window) {
    return ctg_window_quantile(window->log_pair + CTG_OWN - CTG_NEAR + 1, CTG_NEAR - 1, 0.5);
}

double ctg_window_level_after(const ctg_window *window) {
    return ctg_window_quantile(window->log_pair + CTG_OWN + 2, CTG_NEAR - 1, 0.5);
}
