/* Tables of text, parted by commas, semicolons, tabs or spaces. */
#ifndef CTG_FORMATS_TEXT_CSV_H
#define CTG_FORMATS_TEXT_CSV_H

#include "formats/stream/format.h"

extern const ctg_format ctg_format_csv;

#endif
