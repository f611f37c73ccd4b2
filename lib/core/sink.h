/* Where the rows of a result go: to a file as CSV or JSON, or to a table in memory. */
#ifndef CTG_CORE_SINK_H
#define CTG_CORE_SINK_H

#include "core/field.h"
#include "ctg/record.h"

typedef struct ctg_sink ctg_sink;

typedef struct {
    bool (*begin)(ctg_sink *sink, const ctg_record *record, ctg_fields columns, ctg_error *error);
    bool (*row)(ctg_sink *sink, ctg_fields row, ctg_error *error);
    void (*end)(ctg_sink *sink, const ctg_record *record, ctg_fields summary);
    /** Sends on the rows so far, for a live analysis. */
    bool (*flush)(ctg_sink *sink, ctg_error *error);
    /** Whether the destination itself has failed, so that no more can be written. */
    bool (*has_failed)(const ctg_sink *sink);
} ctg_sink_methods;

/** The first member of each kind of sink. */
struct ctg_sink {
    const ctg_sink_methods *methods;
    const char *name; /**< What messages call the destination. */
    bool in_record, has_rows, has_records;
};

/**
 * Starts a record whose rows have the names of `columns`, unless it has begun. Fails if the
 * destination holds one set of columns, and earlier records had others.
 */
static inline bool ctg_sink_begin(ctg_sink *sink, const ctg_record *record, ctg_fields columns,
                                  ctg_error *error) {
    if (sink->in_record)
        return true;
    if (!sink->methods->begin(sink, record, columns, error))
        return false;
    sink->in_record = sink->has_records = true;
    sink->has_rows = false;
    return true;
}

static inline bool ctg_sink_row(ctg_sink *sink, ctg_fields row, ctg_error *error) {
    bool done = sink->methods->row(sink, row, error);
    sink->has_rows = true;
    return done;
}

/** Ends the record, if one has begun. JSON takes its warnings and `summary`; CSV has neither. */
static inline void ctg_sink_end(ctg_sink *sink, const ctg_record *record, ctg_fields summary) {
    if (sink->in_record)
        sink->methods->end(sink, record, summary);
    sink->in_record = false;
}

/** A whole record of one row, which is also its summary. */
static inline bool ctg_sink_single(ctg_sink *sink, const ctg_record *record, ctg_fields row,
                                   ctg_error *error) {
    if (!ctg_sink_begin(sink, record, row, error) || !ctg_sink_row(sink, row, error))
        return false;
    ctg_sink_end(sink, record, row);
    return true;
}

#endif
