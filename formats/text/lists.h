/* Reads the kinds of data that are held whole: beats, a trace and events. */
#ifndef CTG_FORMATS_TEXT_LISTS_H
#define CTG_FORMATS_TEXT_LISTS_H

#include "formats/text/scale.h"

/** What passes from one piece of a live record to the next. All zeros starts a record. */
typedef struct {
    size_t count; /**< Beats or rows so far. */
    double last_s, last_rr_ms;
    double rr_unit_ms;
    size_t samples;   /**< Rows so far, where they mark the beats. */
    bool has_stepped; /**< Two beats have had different times. */
    double lost_rows; /**< Added to a trace for times that it skips. */
    ctg_rate_tally rates;
    ctg_error first_tie; /**< Of beats that share a time; its line is 0 if there are none. */
} ctg_progress;

/** `used` lists the columns that are read, beside those that say where and when a row is. */
void ctg_warn_of_unused(const ctg_sheet *sheet, const int *used, size_t count, const char *kind);

/** Gives NaN for column -1. Fails outside 0 to 1. */
bool ctg_read_quality(const ctg_sheet *sheet, int column, double *quality, ctg_error *error);

/** Whether a cell is one of the statuses of a trace, and which. */
bool ctg_parse_status(const ctg_cell *cell, ctg_status *status);

/* Each adds rows to the sheet's record until it ends or, but for events, live input pauses. */
bool ctg_read_beats(ctg_sheet *sheet, ctg_progress *progress, ctg_error *error);
bool ctg_read_trace(ctg_sheet *sheet, ctg_progress *progress, ctg_error *error);
bool ctg_read_events(ctg_sheet *sheet, ctg_error *error);

#endif
