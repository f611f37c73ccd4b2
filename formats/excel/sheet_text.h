/* A sheet as tab-separated text, in which line N is row N. */
#ifndef CTG_FORMATS_EXCEL_SHEET_TEXT_H
#define CTG_FORMATS_EXCEL_SHEET_TEXT_H

#include "formats/excel/workbook.h"

/**
 * Reads the whole sheet, so that the package may then be closed. It takes over what `book` holds
 * and leaves it empty. Numbers are written with the mark `decimal`. Returns NULL on failure.
 */
ctg_stream *xlsx_sheet_text(xlsx_package *package, xlsx_workbook *book, const xlsx_sheet *sheet,
                            char decimal, ctg_warnings *warnings, ctg_error *error);

#endif
