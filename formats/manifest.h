/* A study's list of pairs: a CSV table with the columns `reference` and `test`. */
#ifndef CTG_FORMATS_MANIFEST_H
#define CTG_FORMATS_MANIFEST_H

#include "formats/read_options.h"

/** Text is NULL where its cell is empty or absent. */
typedef struct {
    char *path; /**< Never NULL. A relative one has been joined to the manifest's folder. */
    char *column, *source, *channels;
} ctg_manifest_side;

typedef struct {
    long line;
    char *record;
    ctg_manifest_side reference, test;
    double offset_s, drift_ppm; /**< NaN if not given. */
} ctg_manifest_row;

/** All zeros is empty. */
typedef struct {
    ctg_manifest_row *rows;
    size_t count, capacity;
    ctg_warnings warnings;
} ctg_manifest;

/** Reads `input`, which came from `path`. Clear the manifest even if this fails. */
bool ctg_manifest_read(ctg_stream *input, const char *path, const ctg_read_options *options,
                       ctg_manifest *manifest, ctg_error *error);
void ctg_manifest_clear(ctg_manifest *manifest);

#endif
