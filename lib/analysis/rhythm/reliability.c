/* A real ectopic beat has another shape, and so a low quality, but the beats around it do not. A
 * stretch is therefore rated by the upper quartile of its qualities. Where that is only fair, an
 * interval is believed if it repeats, as a detector's faults seldom do. */
#include "analysis/rhythm/reliability.h"

#include <math.h>
#include <stdbool.h>

enum { MIN_BEATS = 8 };
enum { MAX_PERIOD = 3, REPEATS = 2 }; /* Up to trigeminy; twice before and twice after. */
static const double SAME = 0.1, DIFFERENT = 0.2; /* Differences of logarithms of intervals. */

static bool is_upper_quartile_under(const double *quality, size_t count, double limit) {
    int known = 0, under = 0;
    for (size_t i = 0; i < count; i++) {
        known += !isnan(quality[i]);
        under += quality[i] < limit;
    }
    return known >= MIN_BEATS && 4 * under > 3 * known;
}

static bool repeats(const double *log_rr, int period) {
    for (int k = -REPEATS * period; k <= REPEATS * period; k += period)
        if (!(fabs(log_rr[k] - log_rr[0]) < SAME))
            return false;
    return true;
}

static bool is_in_pattern(const double *log_rr) {
    if (!(fmax(fabs(log_rr[-1] - log_rr[0]), fabs(log_rr[1] - log_rr[0])) > DIFFERENT))
        return false;
    for (int period = 2; period <= MAX_PERIOD; period++)
        if (repeats(log_rr - 1, period) && repeats(log_rr, period) && repeats(log_rr + 1, period))
            return true;
    return false;
}

ctg_reliability ctg_beat_reliability(const ctg_rr_window *window) {
    const double *log_rr = window->log_rr + CTG_RR_CURRENT, *own = window->quality + CTG_RR_CURRENT;
    if (is_upper_quartile_under(own - CTG_RR_NEAR, CTG_RR_NEAR + 1, CTG_FAIR_QUALITY) ||
        is_upper_quartile_under(own, CTG_RR_NEAR + 1, CTG_FAIR_QUALITY))
        return CTG_UNRELIABLE;
    if (!is_upper_quartile_under(window->quality, CTG_RR_WINDOW, CTG_GOOD_QUALITY) ||
        is_in_pattern(log_rr))
        return CTG_RELIABLE;
    return repeats(log_rr, 1) ? CTG_RELIABLE_FOR_RATE : CTG_UNRELIABLE;
}
