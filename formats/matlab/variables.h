/* The arrays of a MATLAB file, with structs and cells taken apart. Their values lie in a temporary
 * file, as doubles in MATLAB's order: column after column. */
#ifndef CTG_FORMATS_MATLAB_VARIABLES_H
#define CTG_FORMATS_MATLAB_VARIABLES_H

#include "formats/stream/format.h"

#define MAT_PATH_SIZE 192

typedef enum {
    MAT_NUMBERS,
    MAT_TEXT, /**< Its values are code points, and each row is a string. */
    /* These have no values. */
    MAT_COMPLEX,
    MAT_SPARSE,
    MAT_MANY_DIMENSIONS,
    MAT_OBJECT,
} mat_kind;

typedef struct {
    char path[MAT_PATH_SIZE]; /**< As MATLAB writes it: data(2).leads{1}. May be empty. */
    mat_kind kind;
    bool is_single;
    size_t rows, columns;
    int64_t offset; /**< Of its values, in bytes. */
} mat_variable;

/** All zeros is empty. */
typedef struct {
    mat_variable *items;
    size_t count, capacity;
    FILE *values;
} mat_variables;

void mat_variables_clear(mat_variables *variables);

/** Fills `error` with why the file of values could not be read, and is false. */
bool mat_fail_in_file(ctg_error *error);

bool mat_read_values(const mat_variables *variables, const mat_variable *variable, size_t first,
                     size_t count, double *values, ctg_error *error);

/** Copies a row of text as UTF-8, without the spaces that pad it. */
bool mat_read_text(const mat_variables *variables, const mat_variable *variable, size_t row,
                   char *text, size_t size, ctg_error *error);

static inline size_t mat_value_count(const mat_variable *variable) {
    return variable->rows * variable->columns;
}

/** The path's last part: a field's name, or all of a variable's. */
const char *mat_name(const mat_variable *variable);

#endif
