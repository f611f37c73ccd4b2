/* The columns of a trace, of beats and of events. Each function begins the record in the table if
 * it has not begun, and appends rows; the caller ends it. */
#ifndef CTG_CORE_ROWS_H
#define CTG_CORE_ROWS_H

#include "core/sink.h"

/** A further column of a trace, with a value for each row. */
typedef struct {
    const char *name;
    const double *values; /**< NULL if all are missing. */
} ctg_extra_column;

#define CTG_MAX_EXTRA_COLUMNS 4

bool ctg_write_trace(ctg_sink *table, const ctg_record *record, const ctg_extra_column *extras,
                     size_t extra_count, ctg_error *error);
/** With the column `filled`, which has a 0 or a 1 for each row. */
bool ctg_write_filled_trace(ctg_sink *table, const ctg_record *record, const double *filled,
                            ctg_error *error);
bool ctg_write_beats(ctg_sink *table, const ctg_record *record, ctg_error *error);

/** Writes `events` under the record's name; they need not be the record's own. */
bool ctg_write_events(ctg_sink *table, const ctg_record *record, const ctg_events *events,
                      ctg_error *error);

#endif
