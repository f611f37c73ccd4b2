/* What other variables say about an array of samples: its rate, its labels and its units. */
#ifndef CTG_FORMATS_MATLAB_FACTS_H
#define CTG_FORMATS_MATLAB_FACTS_H

#include "formats/matlab/variables.h"

typedef struct {
    const mat_variable *source; /**< NULL if the file gives no rate. */
    double hz;
    bool is_shared; /**< It may be meant for a longer array instead. */
} mat_rate;

/** Fails if the rate is out of range, or if two variables with an equal claim disagree. */
bool mat_find_rate(const mat_variables *variables, const mat_variable *samples, mat_rate *rate,
                   ctg_error *error);

/** Sets the label and the unit of each of the array's channels. Labels in the file come first. */
bool mat_name_channels(const mat_variables *variables, const mat_variable *samples,
                       bool starts_with_times, ctg_channel *channels, ctg_error *error);

#endif
