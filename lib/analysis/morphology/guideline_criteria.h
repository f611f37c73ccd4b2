/* The conditions that the guidelines' rules are made of. */
#ifndef CTG_MORPHOLOGY_GUIDELINE_CRITERIA_H
#define CTG_MORPHOLOGY_GUIDELINE_CRITERIA_H

#include "analysis/morphology/fhr_morphology.h"

typedef enum {
    /* What the signal does not allow. */
    CTG_TOO_SHORT,
    CTG_MOSTLY_LOST,
    CTG_PARTLY_LOST,
    CTG_NO_BASELINE,
    CTG_UNSURE_BASELINE,
    CTG_UNTIMED_DECELERATIONS,
    CTG_UNTYPED_DECELERATION,
    CTG_TOO_SHORT_FOR_NONREACTIVE,

    /* In some ten minutes. NICHD's are on rounded values. */
    CTG_BASELINE_UNDER_100,
    CTG_BASELINE_UNDER_110,
    CTG_BASELINE_OVER_160,
    CTG_NICHD_BRADYCARDIA,
    CTG_NICHD_TACHYCARDIA,
    CTG_ABSENT_WITH_BRADYCARDIA,

    /* Of the whole stretch. */
    CTG_VARIABILITY_UNDER_5,
    CTG_VARIABILITY_OVER_25,
    CTG_ABSENT_VARIABILITY,
    CTG_MINIMAL_VARIABILITY,
    CTG_MARKED_VARIABILITY,

    /* Patterns that have lasted long enough. */
    CTG_TACHYCARDIA_EPISODE,
    CTG_BRADYCARDIA_EPISODE,
    CTG_REDUCED_10_MIN,
    CTG_REDUCED_50_MIN,
    CTG_REDUCED_IN_DECELERATION,
    CTG_INCREASED_10_MIN,
    CTG_INCREASED_30_MIN,
    CTG_SINUSOIDAL_10_MIN,
    CTG_SINUSOIDAL_20_MIN,
    CTG_SINUSOIDAL_30_MIN,

    CTG_TWO_ACCELERATIONS,
    CTG_LATE_DECELERATION,
    CTG_VARIABLE_DECELERATION,
    CTG_DECELERATION_2_MIN,
    CTG_DECELERATION_5_MIN,
    CTG_REPETITIVE,
    CTG_FREQUENT, /* Repetitive by their number alone. */
    CTG_RECURRENT_UNTYPED,
    CTG_REPETITIVE_LATE_30_MIN,
    CTG_REPETITIVE_LATE_20_MIN_REDUCED,
    CTG_ABSENT_WITH_RECURRENT_LATE,
    CTG_ABSENT_WITH_RECURRENT_VARIABLE,

    CTG_OTHERWISE, /* Always met. */
    CTG_CRITERIA
} ctg_criterion;

typedef struct {
    bool is_met[CTG_CRITERIA];
    double second[CTG_CRITERIA]; /**< By when it was first met; NaN if it is not of a time. */

} ctg_criteria;

ctg_criteria ctg_find_criteria(const ctg_fhr_morphology *fhr, const ctg_uterus *uterus,
                               ctg_span window);

/** The mean rate outside accelerations and decelerations; NaN with under two minutes of it. */
double ctg_baseline_in(const ctg_fhr_morphology *fhr, ctg_span span);

typedef struct {
    double lowest_bpm, highest_bpm;
} ctg_baseline_range;

/** Of every ten minutes in `span`, a minute apart, or of all of it if it is shorter; or NaN. */
ctg_baseline_range ctg_baseline_range_in(const ctg_fhr_morphology *fhr, ctg_span span);

/** NICHD's word for a bandwidth; NULL for NaN. */
const char *ctg_variability_name(double bandwidth_bpm);

#endif
