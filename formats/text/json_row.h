/* The quick way through a row of JSON that is still as the tools wrote it. */
#ifndef CTG_FORMATS_TEXT_JSON_ROW_H
#define CTG_FORMATS_TEXT_JSON_ROW_H

#include "formats/text/sheet.h"

/**
 * Takes a comma and a row into the sheet's cells, which then point into `lines`. Takes nothing, and
 * returns false, unless the whole row is at hand and has the sheet's columns in order, no white
 * space, no escapes and no exponents.
 */
bool ctg_take_compact_row(ctg_lines *lines, ctg_sheet *sheet);

#endif
