/* Settles by the first rows what a column's name only suggests. */
#ifndef CTG_FORMATS_TEXT_USES_H
#define CTG_FORMATS_TEXT_USES_H

#include "formats/text/profile.h"

/** Gives uses to the columns of the sheet that `rows` are from, and notes how its rows run. */
void ctg_settle_uses(ctg_sheet *sheet, const ctg_rows *rows);

#endif
