/* A heart-rate trace on the standard grid of four rows a second. */
#ifndef CTG_TRACE_H
#define CTG_TRACE_H

#include <stdint.h>

#include "ctg/error.h"

#define CTG_TRACE_HZ 4.0

typedef enum {
    CTG_STATUS_OK,
    CTG_STATUS_LOST,
    CTG_STATUS_ARTEFACT,
    CTG_STATUS_MATERNAL
} ctg_status;

/** One quarter second. What is missing or unknown is NaN. */
typedef struct {
    ctg_status status;
    double fhr_bpm;  /**< NaN unless the status is CTG_STATUS_OK. */
    double quality;  /**< 0 to 1. */
    double raw_bpm;  /**< The rate that was rejected, if one was. */
    double fhr2_bpm; /**< A twin's rate. */
    double mhr_bpm;  /**< The mother's rate. */
    double toco;     /**< Uterine activity, in the monitor's units. */
    double marker;   /**< 1 while the event button is pressed, else 0. */
    double movement; /**< 1 while the monitor flags fetal movement, else 0. */
} ctg_trace_row;

/**
 * Rows held as columns; all zeros is empty. Row i is at start_s + i / CTG_TRACE_HZ. `status` and
 * `fhr_bpm` exist once there is a row. Any other column is NULL while it has no value.
 */
typedef struct {
    double start_s; /**< A multiple of 0.25. */
    size_t count;
    size_t capacity;
    uint8_t *status; /**< ctg_status values. */
    double *fhr_bpm, *fhr2_bpm, *mhr_bpm, *toco;
    float *quality, *raw_bpm, *marker, *movement;
} ctg_trace;

/** A row with status CTG_STATUS_LOST and no values. */
CTG_API ctg_trace_row ctg_trace_lost_row(void);

/** Each returns false if memory runs out. `index` is below the count. */
CTG_API bool ctg_trace_append(ctg_trace *trace, const ctg_trace_row *row, ctg_error *error);
CTG_API bool ctg_trace_set(ctg_trace *trace, size_t index, const ctg_trace_row *row,
                           ctg_error *error);

/** `index` is below the count. */
CTG_API ctg_trace_row ctg_trace_get(const ctg_trace *trace, size_t index);

/** Keeps the rows from `from_s` up to `to_s`, at their times. */
CTG_API void ctg_trace_crop(ctg_trace *trace, double from_s, double to_s);

/** Frees the rows and leaves the trace empty. */
CTG_API void ctg_trace_clear(ctg_trace *trace);

/** "ok", "lost", "artefact" or "maternal"; NULL for any other value. */
CTG_API const char *ctg_status_name(ctg_status status);

/** What a column of rates holds. With no rate in it the four rates are NaN. */
typedef struct {
    double duration_s;
    double lost_pct; /**< Rows without a rate; NaN if there are no rows. */
    double mean_bpm, median_bpm, min_bpm, max_bpm;
} ctg_rate_summary;

/** Summarises `count` rows of a trace's column. Returns false if memory runs out. */
CTG_API bool ctg_summarise_rates(const double *bpm, size_t count, ctg_rate_summary *summary,
                                 ctg_error *error);

#endif
