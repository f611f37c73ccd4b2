/* Writes beats as a WFDB annotation file, in MIT format. */
#ifndef CTG_FORMATS_WFDB_ANNOTATION_WRITER_H
#define CTG_FORMATS_WFDB_ANNOTATION_WRITER_H

#include <stdio.h>

#include "ctg/record.h"

/**
 * Writes the record's beats, each at the nearest tick of `clock_hz`, which the file states. An
 * unlabelled beat is N, and one whose label is no beat symbol is Q. A gap is marked as unreadable
 * signal. `file` is flushed and left open. Returns false if a beat lies before 0 s or past the
 * limit of duration, two fall on one tick, or writing fails.
 */
bool ctg_write_annotations(FILE *file, const ctg_record *record, double clock_hz, ctg_error *error);

#endif
