/* All that is found in one fetus's rate. Times are seconds from the trace's start. */
#ifndef CTG_MORPHOLOGY_COURSE_H
#define CTG_MORPHOLOGY_COURSE_H

#include "analysis/morphology/uterus.h"
#include "analysis/rhythm/breaks.h"

enum { CTG_FIGO_PROLONGED_S = 180, CTG_NICHD_PROLONGED_S = 120 };

typedef enum {
    CTG_EARLY,
    CTG_LATE,
    CTG_VARIABLE,
    CTG_PROLONGED,
    CTG_UNKNOWN,
    CTG_DECELERATION_TYPES
} ctg_deceleration_type;

/** A deceleration's relation to the contractions. */
typedef struct {
    ctg_deceleration_type shape; /**< Never CTG_PROLONGED, whose limit is a guideline's. */
    const ctg_hump *contraction; /**< NULL if it has none. */
    double lag_s;                /**< NaN unless the contraction has a known peak. */
} ctg_timing;

/** Free with ctg_course_clear(). */
typedef struct {
    size_t count, rows;
    uint8_t *lost_rows; /**< Of each second, which has a rate if any of its rows does. */
    double *bpm, *baseline_bpm;
    double *resting_bpm;   /**< NaN in accelerations and decelerations too. */
    double *bandwidth_bpm; /**< A value a minute; NaN with under half a minute at rest. */
    bool *is_broken;       /**< A value a minute, of ctg_find_broken_minutes(). */
    ctg_humps accelerations, decelerations;
    ctg_timing *timings; /**< One a deceleration. */
    /** One a contraction: a bit for each type that it brought, with prolonged as FIGO has it. */
    unsigned *answers;
    ctg_patterns patterns;
} ctg_course;

struct ctg_morphology_detail {
    size_t rows;
    ctg_morphology_options options;
    ctg_uterus uterus;
    ctg_course courses[2];
};

/** Fills `course`, which is all zeros, from a trace's column. `uterus` must outlive it. */
bool ctg_follow_course(ctg_rate_column column, const ctg_uterus *uterus,
                       const ctg_morphology_options *options, ctg_course *course, ctg_error *error);
void ctg_course_clear(ctg_course *course);

/** The share of the rows in `span` that have no rate; NaN if it is empty. */
double ctg_lost_share(const ctg_course *course, ctg_span span);

/** Whether the rhythm breaks so often in `span` that the trace is not the guidelines' kind. */
bool ctg_is_irregular_in(const ctg_course *course, ctg_span span);

ctg_deceleration_type ctg_type_of(const ctg_course *course, size_t deceleration,
                                  ctg_guideline guideline);

#endif
