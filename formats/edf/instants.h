/* EDF+ whose data records have no duration: each holds one sample of each signal, at a time of its
 * own. That is a table with a column of times, so it is read as one. */
#ifndef CTG_FORMATS_EDF_INSTANTS_H
#define CTG_FORMATS_EDF_INSTANTS_H

#include <stdio.h>

#include "formats/edf/header.h"

/** All zeros is empty. */
typedef struct {
    FILE *rows; /**< Gathers `text`. */
    char *text;
    size_t text_bytes;
    int64_t row_count;
    double last_s;
    ctg_read_options options;
    ctg_input input;
    void *table;
} edf_instants;

/** Adds the data record that `data` points to, which is at `time_s`. */
bool edf_instants_add(edf_instants *instants, const edf_header *header, const uint8_t *data,
                      double time_s, ctg_error *error);

/** Gives `record` what the rows hold: beats, a trace, or a recording that reads from `instants`. */
bool edf_instants_open(edf_instants *instants, ctg_record *record, ctg_error *error);

void edf_instants_clear(edf_instants *instants);

#endif
