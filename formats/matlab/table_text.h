/* The chosen variables as tab-separated text with no header, in which line N is sample N. */
#ifndef CTG_FORMATS_MATLAB_TABLE_TEXT_H
#define CTG_FORMATS_MATLAB_TABLE_TEXT_H

#include "formats/matlab/choice.h"

/** Both arguments must outlive the result. Numbers are written with the mark `decimal`. */
ctg_stream *mat_table_text(const mat_variables *variables, const mat_choice *choice, char decimal,
                           ctg_error *error);

#endif
