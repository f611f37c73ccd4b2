/* All that is found in one fetus's rate. Times are seconds from the trace's start. */
#ifndef CTG_MORPHOLOGY_FHR_MORPHOLOGY_H
#define CTG_MORPHOLOGY_FHR_MORPHOLOGY_H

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
    ctg_deceleration_type shape;       /**< Never CTG_PROLONGED, whose limit is a guideline's. */
    const ctg_deflection *contraction; /**< NULL if it has none. */
    double lag_s;                      /**< NaN unless the contraction has a known peak. */
} ctg_timing;

/** Free with ctg_fhr_morphology_clear(). */
typedef struct {
    size_t count, rows;
    uint8_t *lost_rows; /**< Of each second, which has a rate if any of its rows does. */
    double *bpm, *baseline_bpm;
    double *resting_bpm;   /**< NaN in accelerations and decelerations too. */
    double *bandwidth_bpm; /**< A value a minute; NaN with under half a minute at rest. */
    bool *is_broken;       /**< A value a minute, of ctg_find_broken_minutes(). */
    ctg_deflections accelerations, decelerations;
    ctg_timing *timings; /**< One a deceleration. */
    /** One a contraction: a bit for each type that it brought, with prolonged as FIGO has it. */
    unsigned *responses;
    ctg_patterns patterns;
} ctg_fhr_morphology;

struct ctg_morphology_detail {
    size_t rows;
    ctg_morphology_options options;
    ctg_uterus uterus;
    ctg_fhr_morphology fetuses[2];
};

void ctg_fhr_morphology_clear(ctg_fhr_morphology *fhr);

/** The share of the rows in `span` that have no rate; NaN if it is empty. */
double ctg_lost_share(const ctg_fhr_morphology *fhr, ctg_span span);

/** Whether the rhythm breaks so often in `span` that the trace is not the guidelines' kind. */
bool ctg_is_irregular_in(const ctg_fhr_morphology *fhr, ctg_span span);

ctg_deceleration_type ctg_type_of(const ctg_fhr_morphology *fhr, size_t deceleration,
                                  ctg_guideline guideline);

#endif
