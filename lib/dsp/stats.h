/* Statistics of small arrays. Each is NaN for an empty array; the values must not be NaN. */
#ifndef CTG_DSP_STATS_H
#define CTG_DSP_STATS_H

#include <stddef.h>

/** Copies the values that are not NaN to `present`, which may be `values`. Returns how many. */
size_t ctg_copy_present(const double *values, size_t count, double *present);

double ctg_mean(const double *values, size_t count);

/** Interpolated between order statistics, as R's type 7. Reorders `values`; linear time. */
double ctg_quantile(double *values, size_t count, double share);
double ctg_median(double *values, size_t count);

/** Where the parabola through three neighbours peaks, from -0.5 to 0.5; 0 if it has no peak. */
double ctg_peak_offset(double before, double at, double after);

#endif
