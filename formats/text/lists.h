/* Reads the kinds of data that are held whole: beats, a trace and events. */
#ifndef CTG_FORMATS_TEXT_LISTS_H
#define CTG_FORMATS_TEXT_LISTS_H

#include "formats/text/sheet.h"

/** What passes from one piece of a live record to the next. All zeros starts a record. */
typedef struct {
    size_t count; /**< Beats or rows so far. */
    double last_s, last_rr_ms;
    double rr_unit_ms;
    double lost_rows; /**< Added to a trace for times that it skips. */
} ctg_progress;

/** Whether a cell is one of the statuses of a trace, and which. */
bool ctg_parse_status(const ctg_cell *cell, ctg_status *status);

/* Each adds rows to the sheet's record until it ends or, but for events, live input pauses. */
bool ctg_read_beats(ctg_sheet *sheet, ctg_progress *progress, ctg_error *error);
bool ctg_read_trace(ctg_sheet *sheet, ctg_progress *progress, ctg_error *error);
bool ctg_read_events(ctg_sheet *sheet, ctg_error *error);

#endif
