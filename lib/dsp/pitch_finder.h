/* Super-resolution pitch (Medan, Yair and Chazan 1991): the period of any periodic signal. */
#ifndef CTG_DSP_PITCH_FINDER_H
#define CTG_DSP_PITCH_FINDER_H

#include "ctg/error.h"
#include "dsp/period.h"

typedef struct {
    size_t shortest, longest; /**< Periods, in samples. */
    double loss_rho;          /**< A correlation of this or less gives no period. */
} ctg_pitch_options;

/** For adjacent stretches X and Y of one period each: X.Y, |X|^2 and |Y|^2. */
typedef struct {
    double xy, xx, yy;
} ctg_pitch_sums;

typedef struct ctg_pitch_finder ctg_pitch_finder;

/** Returns NULL if the range is empty or memory runs out. */
ctg_pitch_finder *ctg_pitch_finder_new(const ctg_pitch_options *options, ctg_error *error);
void ctg_pitch_finder_free(ctg_pitch_finder *finder);

/** Takes the next sample. After NaN the estimator starts afresh. */
void ctg_pitch_finder_push(ctg_pitch_finder *finder, double sample);

/** The sums for a period in range. Every Y starts `longest` samples before the latest one. */
ctg_pitch_sums ctg_pitch_finder_sums(ctg_pitch_finder *finder, size_t period);

/** There is none until the longest X and Y are whole, or if the correlation has no high peak. */
ctg_period ctg_pitch_finder_period(ctg_pitch_finder *finder);

/** How many samples before the latest one X and Y meet: the time that the period describes. */
double ctg_pitch_finder_delay(const ctg_pitch_finder *finder);

#endif
