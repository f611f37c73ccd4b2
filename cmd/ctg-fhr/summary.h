/* The summary of a trace, from the whole of it or from rows as they pass. */
#ifndef CTG_CMD_FHR_SUMMARY_H
#define CTG_CMD_FHR_SUMMARY_H

#include "ctg/record.h"
#include "formats/tables/field.h"

/** Borrows the record's name. */
typedef struct {
    ctg_field fields[12];
} fhr_summary;

/** Returns false if memory runs out. */
bool fhr_summarise(const ctg_record *record, fhr_summary *summary, ctg_error *error);

typedef struct {
    size_t count;
    double sum_bpm, min_bpm, max_bpm;
} fhr_rate_tally;

/** All zeros is empty. */
typedef struct {
    size_t rows;
    fhr_rate_tally first, twin;
} fhr_tally;

void fhr_tally_add(fhr_tally *tally, const ctg_trace *trace);

/** The medians are missing, as they need every row. */
fhr_summary fhr_tally_summary(const fhr_tally *tally, const ctg_record *record);

#endif
