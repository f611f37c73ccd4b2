/* A study's list of pairs: a table with the columns `reference` and `test`. */
#ifndef CTG_FORMATS_INPUT_MANIFEST_H
#define CTG_FORMATS_INPUT_MANIFEST_H

#include "core/read_options.h"

enum { CTG_MAX_MANIFEST_OPTIONS = 48 };

typedef struct {
    long line;
    char *reference, *test;     /**< A relative path has been joined to the manifest's folder. */
    char *record;               /**< NULL if not given. */
    double offset_s, drift_ppm; /**< NaN if not given. */
    char *values[CTG_MAX_MANIFEST_OPTIONS]; /**< Of the options; NULL where a cell is empty. */
} ctg_manifest_row;

/** Set the names of the options, and leave the rest zero. */
typedef struct {
    const char *options[CTG_MAX_MANIFEST_OPTIONS]; /**< That a column may give: "test-rate". */
    size_t option_count;

    ctg_manifest_row *rows;
    size_t count, capacity;
    ctg_warnings warnings;
} ctg_manifest;

/** Reads a file, or standard input for "-". Clear the manifest even if this fails. */
bool ctg_manifest_read(const char *path, const ctg_read_options *options, ctg_manifest *manifest,
                       ctg_error *error);
void ctg_manifest_clear(ctg_manifest *manifest);

#endif
