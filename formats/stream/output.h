/* An output that appears whole or not at all. */
#ifndef CTG_FORMATS_STREAM_OUTPUT_H
#define CTG_FORMATS_STREAM_OUTPUT_H

#include <limits.h>
#include <stdio.h>

#include "ctg/error.h"

typedef struct {
    FILE *file;
    char *buffer;             /**< The file's, or NULL. */
    char target[PATH_MAX];    /**< What a commit replaces; empty if `file` is the output itself. */
    char temporary[PATH_MAX]; /**< Empty while the file has no name. */
} ctg_output;

/**
 * Opens `path`, or standard output for NULL or "-". A regular file is written elsewhere and takes
 * its name on commit, unless `in_place` asks that it can be watched as it grows.
 */
bool ctg_output_open(ctg_output *output, const char *path, bool in_place, ctg_error *error);

/** Closes the output and gives it its name. Fails if any write to it did. */
bool ctg_output_commit(ctg_output *output, ctg_error *error);

/** Closes the output, if it is open, and leaves what had its name untouched. */
void ctg_output_abandon(ctg_output *output);

/** Fills `error` with why the last write failed, and is false. */
bool ctg_write_failed(ctg_error *error);

#endif
