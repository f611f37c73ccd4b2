/* Reads records from files of any format that the tools know, and writes them. */
#ifndef CTG_IO_H
#define CTG_IO_H

#include "ctg/record.h"

typedef struct ctg_reader ctg_reader;

/**
 * Opens a file, or standard input for "-", and finds its format. `options` is NULL, or names and
 * values by turns and then NULL, as in {"rate", "250", NULL}. The names are those of the tools'
 * reading options, such as input-format, sheet and columns. Returns NULL on failure. Close with
 * ctg_reader_close().
 */
CTG_API ctg_reader *ctg_reader_open(const char *path, const char *const *options, ctg_error *error);

/**
 * Points `record` at the next record. It is the reader's, may be changed, and is valid until the
 * next call. Returns CTG_READ_END after the last, and CTG_READ_FAILED once it has filled `error`.
 */
CTG_API ctg_read ctg_reader_next(ctg_reader *reader, ctg_record **record, ctg_error *error);

/** The name of the format that is being read, such as "edf". */
CTG_API const char *ctg_reader_format(const ctg_reader *reader);

/** `reader` may be NULL. */
CTG_API void ctg_reader_close(ctg_reader *reader);

/**
 * Writes one `kind` of what `record` holds (CTG_RECORDING, CTG_BEATS, CTG_TRACE or CTG_EVENTS), as
 * ctg-convert would. The ending of `path` chooses CSV, JSON, EDF+, WAV or WFDB annotations; any
 * other, and "-" for standard output, gives CSV. A recording is read to its end. The file appears
 * whole or not at all, and the record gains a warning for whatever the format cannot hold. Returns
 * false if the format cannot hold that kind, or reading or writing fails.
 */
CTG_API bool ctg_write_record(const char *path, ctg_record *record, unsigned kind,
                              ctg_error *error);

#endif
