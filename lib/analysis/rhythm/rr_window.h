/* The intervals around the beat that is being classified. */
#ifndef CTG_RHYTHM_RR_WINDOW_H
#define CTG_RHYTHM_RR_WINDOW_H

#include <stddef.h>

enum {
    CTG_RR_CURRENT = 96, /* The beat's place, and so the number of intervals before its own. */
    CTG_RR_NEAR = 16,    /* Intervals after it. */
    CTG_RR_WINDOW = CTG_RR_CURRENT + 1 + CTG_RR_NEAR,
};

/** An interval that is missing, or not to be trusted, is NaN. */
typedef struct {
    double time_s[CTG_RR_WINDOW]; /**< Of the beat that ends the interval; NaN if there is none. */
    double quality[CTG_RR_WINDOW];
    double rr_ms[CTG_RR_WINDOW];
    double log_rr[CTG_RR_WINDOW];
    /** Of the mean of an interval and the one before, which a premature beat barely moves. */
    double log_pair[CTG_RR_WINDOW];
} ctg_rr_window;

void ctg_rr_window_clear(ctg_rr_window *window);

/** Moves every interval one place back and adds the newest. */
void ctg_rr_window_push(ctg_rr_window *window, double time_s, double rr_ms, double quality);

/** Of those of at most CTG_RR_WINDOW values that are not NaN; NaN if there are none. */
double ctg_rr_window_quantile(const double *values, size_t count, double share);

/** The logarithm of the usual interval before the beat, and after it; NaN if there is none. */
double ctg_rr_window_level_before(const ctg_rr_window *window);
double ctg_rr_window_level_after(const ctg_rr_window *window);

#endif
