/* Which variables of a MATLAB file make up the table that is read. */
#ifndef CTG_FORMATS_MATLAB_CHOICE_H
#define CTG_FORMATS_MATLAB_CHOICE_H

#include "core/array.h"
#include "formats/matlab/variables.h"

/** Beside longer ones, arrays this short are settings, such as a filter's band or a date vector. */
#define MAT_LONGEST_SETTING 8

/** Arrays of numbers, all of one length. A vector of times comes first. */
typedef struct {
    const mat_variable *items[CTG_MAX_CHANNELS + 1];
    size_t count;
} mat_choice;

/** The longer side of a matrix is its length, and the shorter gives its channels. */
static inline size_t mat_length(const mat_variable *variable) {
    return ctg_max_size(variable->rows, variable->columns);
}

static inline size_t mat_width(const mat_variable *variable) {
    return ctg_min_size(variable->rows, variable->columns);
}

size_t mat_table_width(const mat_choice *choice);

/** Whether it holds more than one number. */
bool mat_is_series(const mat_variable *variable);

/** Whether it is a vector whose name, as that of a column, means times. */
bool mat_is_time(const mat_variable *variable);

/** Whether both are in one struct, or in none. */
bool mat_are_siblings(const mat_variable *a, const mat_variable *b);

/** `wanted` is what --variable says, or NULL. */
bool mat_choose(const mat_variables *variables, const char *wanted, mat_choice *choice,
                ctg_warnings *warnings, ctg_error *error);

#endif
