/* Turns a table that has a signal on each row into one that has a signal in each column. */
#ifndef CTG_FORMATS_TEXT_TRANSPOSE_H
#define CTG_FORMATS_TEXT_TRANSPOSE_H

#include "formats/text/head.h"

/** If the table is such, replaces the text of the head's lines, and sets `is_done`. */
bool ctg_transpose(const ctg_head *head, bool *is_done, ctg_error *error);

#endif
