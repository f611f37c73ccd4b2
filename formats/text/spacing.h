/* Finds the sampling rate behind times that may be rounded, uneven or broken by gaps. */
#ifndef CTG_FORMATS_TEXT_SPACING_H
#define CTG_FORMATS_TEXT_SPACING_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    double rate_hz;
    double longest_step_s; /**< A longer step is a gap. */
    bool is_even;          /**< Between gaps, every time has a place of its own on the grid. */
    bool is_exact;         /**< And lies on it, but for rounding. */
    double gap_share;      /**< Of the steps. */
} ctg_spacing;

/** `times` rise strictly, and there are at least two. `scratch` has room for as many. */
ctg_spacing ctg_find_spacing(const double *times, size_t count, double *scratch);

/** A clock that ticks more slowly than rows come, such as whole seconds at four rows a second. */
typedef struct {
    double tick_s; /**< 0 if the clock is not of this kind. */
    double rate_hz;
    double lead_s; /**< How far into its tick the first row is. */
} ctg_coarse_clock;

/** `times` never fall. `scratch` has room for as many. */
ctg_coarse_clock ctg_find_coarse_clock(const double *times, size_t count, double *scratch);

/** Likewise for rows that come close together in bursts, with a burst to a tick. */
ctg_coarse_clock ctg_find_bursts(const double *times, size_t count, double *scratch);

#endif
