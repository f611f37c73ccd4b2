/* The signals of one header, read from its files and given in physical units. */
#ifndef CTG_FORMATS_WFDB_SEGMENT_H
#define CTG_FORMATS_WFDB_SEGMENT_H

#include "formats/wfdb/folder.h"
#include "formats/wfdb/header.h"

typedef struct wfdb_segment wfdb_segment;

/** `header` and `warnings` must outlive the segment. Returns NULL on failure. */
wfdb_segment *wfdb_segment_open(const wfdb_folder *folder, const wfdb_header *header,
                                ctg_warnings *warnings, ctg_error *error);
void wfdb_segment_close(wfdb_segment *segment);

/** How many of the header's frames the file of a signal really holds. */
int64_t wfdb_segment_stored_frames(const wfdb_segment *segment, size_t signal);

/**
 * Writes the next `frames` of each signal to its entry of `outputs`, unless that is NULL. Past the
 * end of a signal's file they are NaN.
 */
bool wfdb_segment_read(wfdb_segment *segment, size_t frames, double *const *outputs,
                       ctg_error *error);

void wfdb_fill_missing(double *values, size_t count);

#endif
