/* Deflections of a signal above its resting level: the candidates for every kind of event. */
#ifndef CTG_MORPHOLOGY_EVENT_CANDIDATES_H
#define CTG_MORPHOLOGY_EVENT_CANDIDATES_H

#include "analysis/morphology/series.h"

enum { CTG_DEFLECTION_FEATURES = 7 };

typedef struct {
    double floor; /**< A deflection ends where the signal is no higher. */
    double
        valley_share; /**< Two deflections part at a valley below this share of the lower peak, */
    double valley_depth; /**< if it is also this far below it. */
    double min_height;
    double edge_share;  /**< The feet, below this share of the height, are left out. */
    size_t extension_s; /**< Then each end moves out, this far at most, while the signal falls. */
    size_t min_length_s;
} ctg_deflection_rule;

typedef struct {
    ctg_span span;
    double peak; /**< The middle of the top, in seconds of the series. */
    double height, area;
    double rise_s;                            /**< From onset to peak; for a deceleration alone. */
    double features[CTG_DEFLECTION_FEATURES]; /**< What a model judges it by; 0 where unused. */
    double confidence;                        /**< NaN if no model has judged it. */
} ctg_deflection;

/** In order of time, none overlapping. All zeros is empty; free `items`. */
typedef struct {
    ctg_deflection *items;
    size_t count, capacity;
} ctg_deflections;

/** Adds the deflections of `excess`, in which NaN ends a deflection. Returns false if memory runs
 * out. */
bool ctg_find_deflections(const double *excess, size_t count, const ctg_deflection_rule *rule,
                          ctg_deflections *deflections, ctg_error *error);

/** The indices of the deflections whose peaks lie in `span`. */
ctg_span ctg_deflections_within(const ctg_deflections *deflections, ctg_span span);

/** A logistic model of whether an expert would mark a deflection. */
typedef struct {
    double bias, weights[CTG_DEFLECTION_FEATURES];
    double threshold; /**< The least confidence that makes an event. */
} ctg_deflection_model;

double ctg_deflection_confidence(const ctg_deflection_model *model,
                                 const ctg_deflection *deflection);

#endif
