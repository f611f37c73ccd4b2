/* Runs libmatio in a child process. On a damaged file it and HDF5 may crash, loop or print, and
 * neither is safe in several threads at once. */
#ifndef CTG_FORMATS_MATLAB_EXTRACT_H
#define CTG_FORMATS_MATLAB_EXTRACT_H

#include "formats/matlab/check.h"
#include "formats/matlab/variables.h"

/** Where the first variable starts in the output. What lies before it tells how the child ended. */
#define MAT_FIRST_VARIABLE 1024

typedef struct {
    const char *path;
    int64_t bytes;
    mat_version version;
    size_t count; /**< Of its variables, before version 7.3. */
} mat_source;

/** Writes `count` times a mat_variable and then its values. `output` is an unused, empty file. */
bool mat_extract(mat_source source, FILE *output, size_t *count, ctg_error *error);

#endif
