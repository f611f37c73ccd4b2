/* Writes EDF+C, from start to end without seeking, so a pipe serves as well. */
#ifndef CTG_FORMATS_EDF_WRITER_H
#define CTG_FORMATS_EDF_WRITER_H

#include <stdio.h>

#include "ctg/record.h"

typedef struct {
    const ctg_recording *recording; /**< Read to its end; NULL for events alone. */
    const ctg_events *events; /**< Looked at only once the recording has been read; may be NULL. */
    bool is_trace;            /**< The recording is from ctg_trace_as_channels(). */
    bool is_computed; /**< The samples have no exact digits, so rounding them needs no warning. */
    bool with_patient_name;
} ctg_edf_content;

/**
 * `record` gives the start time and patient, and gets a warning for whatever EDF cannot hold
 * exactly. The samples wait in a temporary file, as the header depends on all of them. `file` is
 * left open. Returns false if there are no samples, if levels or rates are beyond EDF, or if
 * reading or writing fails.
 */
bool ctg_write_edf(FILE *file, ctg_record *record, ctg_edf_content content, ctg_error *error);

#endif
