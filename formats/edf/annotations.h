/* EDF+ annotations. Each list is: onset [0x15 duration] 0x14, texts that each end in 0x14, NUL. */
#ifndef CTG_FORMATS_EDF_ANNOTATIONS_H
#define CTG_FORMATS_EDF_ANNOTATIONS_H

#include <stdio.h>

#include "ctg/events.h"
#include "formats/stream/stream.h"

/** The onset of the list that opens a data record's annotations, which is its time; else NaN. */
double edf_record_onset(ctg_bytes bytes);

typedef struct {
    ctg_events *events;
    double shift_s; /**< Added to each onset. */
    size_t damaged; /**< Lists that could not be read. */
    size_t text_bytes;
} edf_annotation_reader;

/** Adds the annotations of one signal in one data record. Fails past the limits. */
bool edf_read_annotations(edf_annotation_reader *reader, ctg_bytes bytes, ctg_error *error);

/** Room for what edf_format_onset() writes. */
enum { EDF_ONSET_SIZE = 48 };

/** Writes the list that gives a data record's time, and returns its length with the NUL. */
size_t edf_format_onset(double onset_s, char text[EDF_ONSET_SIZE]);

/* Each writes one list. */
void edf_put_event(FILE *file, const ctg_events *events, size_t index, double shift_s);
void edf_put_missing(FILE *file, const char *label, double onset_s, double duration_s);

#endif
