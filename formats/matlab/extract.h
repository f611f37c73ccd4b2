/* Runs libmatio in a child process. On a damaged file it and HDF5 may crash, loop or print, and
 * neither is safe in several threads at once. */
#ifndef CTG_FORMATS_MATLAB_EXTRACT_H
#define CTG_FORMATS_MATLAB_EXTRACT_H

#include "formats/matlab/variables.h"

/** The input's stream must be at position 0. Clear `variables` even if this fails. */
bool mat_variables_read(const ctg_input *input, mat_variables *variables, ctg_error *error);

#endif
