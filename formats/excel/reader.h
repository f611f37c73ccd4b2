/* Excel workbooks (.xlsx). One sheet is read, by the rules of CSV. */
#ifndef CTG_FORMATS_EXCEL_READER_H
#define CTG_FORMATS_EXCEL_READER_H

#include "formats/format.h"

extern const ctg_format ctg_format_xlsx;

/**
 * Returns the chosen sheet as tab-separated text in which line N is row N, or NULL. The input's
 * stream must be at position 0, and is not needed afterwards. Close it with ctg_stream_close().
 */
ctg_stream *ctg_workbook_text(const ctg_input *input, ctg_warnings *warnings, ctg_error *error);

#endif
