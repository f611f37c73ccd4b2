/* The summary of a trace, from the whole of it or from rows as they pass. */
#ifndef CTG_FHR_SUMMARY_H
#define CTG_FHR_SUMMARY_H

#include "core/field.h"
#include "ctg/record.h"

/** Borrows the record's name. */
typedef struct {
    ctg_field fields[12];
} ctg_fhr_summary;

/** Of the trace's rows from `start` up to `end`. Returns false if memory runs out. */
bool ctg_fhr_summarise_rows(const ctg_record *record, size_t start, size_t end,
                            ctg_fhr_summary *summary, ctg_error *error);

typedef struct {
    size_t count;
    double sum_bpm, min_bpm, max_bpm;
} ctg_running_rate;

/** All zeros is empty. */
typedef struct {
    size_t rows;
    ctg_running_rate first, twin;
} ctg_fhr_tally;

void ctg_fhr_tally_add(ctg_fhr_tally *tally, const ctg_trace *trace);

/** The medians are missing, as they need every row. */
ctg_fhr_summary ctg_fhr_tally_summary(const ctg_fhr_tally *tally, const ctg_record *record);

#endif
