/* The 3.75 s epochs of Dawes and Redman, and their baseline, as STVcalc (Wolf 2019) has them. */
#ifndef CTG_HRV_EPOCHS_H
#define CTG_HRV_EPOCHS_H

#include "analysis/hrv/nn_series.h"

#define CTG_EPOCH_S 3.75
enum { CTG_EPOCHS_A_MINUTE = 16 };

typedef enum { CTG_EPOCH_VALID, CTG_EPOCH_DROPPED, CTG_EPOCH_DECELERATING } ctg_epoch_state;

typedef struct {
    double ms; /**< NaN if lost. */
    double baseline_ms;
    ctg_epoch_state state;
} ctg_epoch;

/** The owner frees `items`. */
typedef struct {
    ctg_epoch *items;
    size_t count;
    double start_s; /**< A multiple of CTG_EPOCH_S. */
} ctg_epochs;

/**
 * Makes and classifies the epochs of a whole record. With `is_trace` each interval stands for one
 * row of a trace, and otherwise for its own length. Returns false if memory runs out.
 */
bool ctg_make_epochs(ctg_nn_series series, bool is_trace, ctg_epochs *epochs, ctg_error *error);

/** Sets each epoch's baseline. */
void ctg_fit_epoch_baseline(ctg_epochs *epochs, double reference_ms);

/** The resting interval that the baseline is tied to; NaN if every epoch is lost. */
double ctg_reference_interval(const ctg_epochs *epochs);

/** Fills the STV group of `result` for its span. Returns false if memory runs out. */
bool ctg_measure_stv(const ctg_epochs *epochs, ctg_stv_limit limit, ctg_hrv_result *result,
                     ctg_warnings *warnings, ctg_error *error);

#endif
