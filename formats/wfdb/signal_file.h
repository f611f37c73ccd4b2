/* The integers of one signal file, packed or compressed, in the order in which they are stored. */
#ifndef CTG_FORMATS_WFDB_SIGNAL_FILE_H
#define CTG_FORMATS_WFDB_SIGNAL_FILE_H

#include <sndfile.h>

#include "formats/wfdb/folder.h"
#include "formats/wfdb/header.h"
#include "formats/wfdb/packing.h"

/** All zeros is closed. It must stay in place while it is open. */
typedef struct {
    const wfdb_packing *packing;
    int64_t samples; /**< In the file, over all its signals. */
    ctg_stream *stream;
    SNDFILE
    *flac; /**< NULL for the other formats. It takes its signals in turn, one sample each. */
    size_t signal_count;
    int32_t group[WFDB_MAX_GROUP_SAMPLES]; /**< Unpacked; the last `pending` are yet to be given. */
    size_t pending;
} wfdb_signal_file;

/** Opens the file of `first`, which holds `signal_count` signals. Close it even if this fails. */
bool wfdb_signal_file_open(wfdb_signal_file *file, const wfdb_folder *folder,
                           const wfdb_signal *first, size_t signal_count, ctg_error *error);

/** Gives the next `count` integers, which must be whole frames. Fails if they are not there. */
bool wfdb_signal_file_read(wfdb_signal_file *file, int32_t *samples, size_t count,
                           ctg_error *error);

void wfdb_signal_file_close(wfdb_signal_file *file);

#endif
