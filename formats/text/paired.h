/* Reads two columns of a sheet into the options' ctg_pairing. */
#ifndef CTG_FORMATS_TEXT_PAIRED_H
#define CTG_FORMATS_TEXT_PAIRED_H

#include "formats/text/sheet.h"

/** Sets the sheet's `paired` by its first row. Fails, and lists the columns, if one is not there.
 */
bool ctg_find_pair(ctg_sheet *sheet, ctg_error *error);

/** Reads the rows of one record. */
bool ctg_read_pairs(ctg_sheet *sheet, ctg_error *error);

#endif
