/* Opens an input of any format and gives its records in turn. */
#ifndef CTG_FORMATS_INPUT_READER_H
#define CTG_FORMATS_INPUT_READER_H

#include "ctg/record.h"
#include "formats/stream/read_options.h"

typedef struct ctg_reader ctg_reader;

/**
 * Opens a file, or standard input for "-". `name` is for records that have none of their own; NULL
 * takes it from the path. Both strings and `options` must outlive the reader. NULL on failure.
 */
ctg_reader *ctg_reader_open(const char *path, const char *name, const ctg_read_options *options,
                            ctg_error *error);

/** Points `record` at the next record, which is the reader's and is valid until the next call. */
ctg_read ctg_reader_next(ctg_reader *reader, ctg_record **record, ctg_error *error);

/** The name of the format that is being read. */
const char *ctg_reader_format(const ctg_reader *reader);

void ctg_reader_close(ctg_reader *reader);

/** Copies `path`, completing the bare name of a record whose format keeps it in several files. */
void ctg_locate(const char *path, char *found, size_t size);

/** Whether some format has the ending of `path`. */
bool ctg_has_known_ending(const char *path);

/** The name of the format that a file's first bytes show; NULL if they leave doubt. */
const char *ctg_evident_format(const char *path);

/** Returns false, naming the choices, unless there is a format of this name. */
bool ctg_check_format(const char *name, ctg_error *error);

#endif
