/* Excel workbooks (.xlsx). One sheet is read, by the rules of CSV. */
#ifndef CTG_FORMATS_EXCEL_READER_H
#define CTG_FORMATS_EXCEL_READER_H

#include "formats/stream/format.h"

extern const ctg_format ctg_format_xlsx;

#endif
