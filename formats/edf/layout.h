/* The plan of an EDF+ file that is being written, and its header. */
#ifndef CTG_FORMATS_EDF_LAYOUT_H
#define CTG_FORMATS_EDF_LAYOUT_H

#include <stdio.h>

#include "ctg/record.h"
#include "formats/edf/clock.h"
#include "formats/edf/scale.h"

typedef struct {
    ctg_channel channel; /**< With its true count of samples. */
    size_t record_samples;
    edf_range range;
    bool has_missing_code;
} edf_planned_signal;

typedef struct {
    edf_planned_signal *signals;
    size_t signal_count;
    double record_s; /**< 0 with no signals, as the standard asks. */
    int64_t record_count;
    size_t annotation_bytes; /**< In each data record; even. */
    double origin_s;
    edf_clock_fields start;
    const char *patient_id, *patient_name;
    bool is_trace, is_audio;
} edf_layout;

/** Sets the duration and count of data records, and each signal's samples in one. */
bool edf_plan_records(edf_layout *layout, ctg_warnings *warnings, ctg_error *error);

/** Warns of text that has to change, as a header holds only a little ASCII. */
bool edf_write_header(FILE *file, const edf_layout *layout, ctg_warnings *warnings,
                      ctg_error *error);

#endif
