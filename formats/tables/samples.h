/* The columns of a recording: time_s, then "label (unit)" for each channel. */
#ifndef CTG_FORMATS_TABLES_SAMPLES_H
#define CTG_FORMATS_TABLES_SAMPLES_H

#include "formats/tables/table.h"

/**
 * Begins `record` in the table and appends `recording`, read to its end; the caller ends it. There
 * is a row for each time at which some channel is sampled, and the others' cells in it are empty.
 * `with_name` puts a `record` column first.
 */
bool ctg_write_samples(ctg_sink *table, const ctg_record *record, const ctg_recording *recording,
                       bool with_name, ctg_error *error);

#endif
