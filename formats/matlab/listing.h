/* Every array of numbers in a MATLAB file as channels, for a list of what the file holds. */
#ifndef CTG_FORMATS_MATLAB_LISTING_H
#define CTG_FORMATS_MATLAB_LISTING_H

#include "formats/matlab/variables.h"

typedef struct mat_listing mat_listing;

/**
 * Makes the record a recording whose channels are labelled with their variables' paths. Its samples
 * are all missing, and only to be counted. `rate_hz` is the user's, or 0. Release it with free().
 * Returns NULL, and leaves `error` as it is, if there are none.
 */
mat_listing *mat_list(const mat_variables *variables, double rate_hz, ctg_record *record,
                      ctg_error *error);

#endif
