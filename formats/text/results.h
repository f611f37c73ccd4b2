/* Knows the tools' tables of results, which may look like events or channels and are neither. */
#ifndef CTG_FORMATS_TEXT_RESULTS_H
#define CTG_FORMATS_TEXT_RESULTS_H

#include "formats/text/sheet.h"

/** Says what the sheet is, such as "a summary"; NULL if its columns are not those of results. */
const char *ctg_results_name(const ctg_sheet *sheet);

#endif
