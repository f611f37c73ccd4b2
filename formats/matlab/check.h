/* Checks the structure of a MAT-file, as MathWorks' "MAT-File Format" gives it. libmatio reads on
 * past a short array and ignores zlib's checksum, and so would give wrong numbers. */
#ifndef CTG_FORMATS_MATLAB_CHECK_H
#define CTG_FORMATS_MATLAB_CHECK_H

#include "formats/stream/stream.h"

#define MAT_MAX_ARRAYS 200000
#define MAT_MAX_DEPTH 32

/** Versions 6 and 7 have the layout of 5. */
typedef enum { MAT_NO_VERSION, MAT_VERSION_4, MAT_VERSION_5, MAT_VERSION_7_3 } mat_version;

mat_version mat_version_of(ctg_bytes head);

/** What is left of the limits of one file. */
typedef struct {
    double limit_bytes; /**< Of all values as doubles, and of all that is decompressed. */
    double values;
    long arrays;
} mat_budget;

mat_budget mat_budget_of(int64_t file_bytes);

/** Counts an array that is nested `depth` deep. Returns false once a limit is passed. */
bool mat_spend(mat_budget *budget, double values, int depth, ctg_error *error);

/**
 * Reads a stream that has a size, from position 0. Sets `count` to the number of variables, or to 0
 * for version 7.3, whose structure HDF5 checks. Returns MAT_NO_VERSION on failure.
 */
mat_version mat_check(ctg_stream *stream, size_t *count, ctg_error *error);

#endif
