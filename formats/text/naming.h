/* Names a table's columns: from its header, from --columns, or by what they hold. */
#ifndef CTG_FORMATS_TEXT_NAMING_H
#define CTG_FORMATS_TEXT_NAMING_H

#include "formats/text/head.h"

/** Fills in the sheet's columns and the head's decimal mark. */
bool ctg_name_columns(ctg_head *head, ctg_error *error);

#endif
