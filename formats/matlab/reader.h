/* MATLAB files, of versions 4 to 7.3. The chosen variables are read as a table, by the rules of
 * CSV. */
#ifndef CTG_FORMATS_MATLAB_READER_H
#define CTG_FORMATS_MATLAB_READER_H

#include "formats/stream/format.h"

extern const ctg_format ctg_format_mat;

#endif
