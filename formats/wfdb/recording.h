/* A record of one segment or of many, as one recording. */
#ifndef CTG_FORMATS_WFDB_RECORDING_H
#define CTG_FORMATS_WFDB_RECORDING_H

#include "formats/wfdb/header.h"

/** Fills in `record` from the header at `path`, which it takes over. Returns NULL on failure. */
void *wfdb_recording_open(const char *path, wfdb_header *header, ctg_stream_watch *watch,
                          ctg_record *record, ctg_error *error);
void wfdb_recording_close(void *state);

#endif
