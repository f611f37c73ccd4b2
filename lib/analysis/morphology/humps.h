/* Humps of a signal above its resting level: the candidates for every kind of event. */
#ifndef CTG_MORPHOLOGY_HUMPS_H
#define CTG_MORPHOLOGY_HUMPS_H

#include "analysis/morphology/series.h"

enum { CTG_MAX_FEATURES = 7 };

typedef struct {
    double floor;        /**< A hump ends where the signal is no higher. */
    double valley_share; /**< Two humps part at a valley below this share of the lower peak, */
    double valley_depth; /**< if it is also this far below it. */
    double min_height;
    double foot_share; /**< The feet, below this share of the height, are left out. */
    size_t toe_s;      /**< Then each end moves out, this far at most, while the signal falls. */
    size_t min_length_s;
} ctg_hump_rule;

typedef struct {
    ctg_span span;
    double peak; /**< The middle of the top, in seconds of the series. */
    double height, area;
    double rise_s;                     /**< From onset to peak; for a deceleration alone. */
    double features[CTG_MAX_FEATURES]; /**< What a model judges it by; 0 where unused. */
    double confidence;                 /**< NaN if no model has judged it. */
} ctg_hump;

/** In order of time, none overlapping. All zeros is empty; free `items`. */
typedef struct {
    ctg_hump *items;
    size_t count, capacity;
} ctg_humps;

/** Adds the humps of `excess`, in which NaN ends a hump. Returns false if memory runs out. */
bool ctg_find_humps(const double *excess, size_t count, const ctg_hump_rule *rule, ctg_humps *humps,
                    ctg_error *error);

/** The indices of the humps whose peaks lie in `span`. */
ctg_span ctg_humps_within(const ctg_humps *humps, ctg_span span);

/** A logistic model of whether an expert would mark a hump. */
typedef struct {
    double bias, weights[CTG_MAX_FEATURES];
    double threshold; /**< The least confidence that makes an event. */
} ctg_hump_model;

double ctg_hump_confidence(const ctg_hump_model *model, const ctg_hump *hump);

#endif
