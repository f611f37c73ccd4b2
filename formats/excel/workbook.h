/* What the sheets of a workbook share: their list, the strings and the number formats. */
#ifndef CTG_FORMATS_EXCEL_WORKBOOK_H
#define CTG_FORMATS_EXCEL_WORKBOOK_H

#include "formats/excel/package.h"

#define XLSX_PART_SIZE 256

typedef struct {
    char name[128], id[64];
    char part[XLSX_PART_SIZE]; /**< Empty unless it is a sheet of cells. */
    bool is_hidden;
} xlsx_sheet;

/** All zeros is empty. */
typedef struct {
    xlsx_sheet *sheets;
    size_t sheet_count, sheet_capacity;
    bool is_from_1904;
    bool is_uncalculated; /**< Its writer asks for every formula to be worked out on loading. */

    char *strings;           /**< The shared ones, each with its NUL. */
    uint32_t *string_starts; /**< In `strings`. */
    size_t string_count, start_capacity, string_bytes, string_capacity;

    uint8_t *displays; /**< The xlsx_display of each style. */
    size_t style_count, style_capacity;
} xlsx_workbook;

/** Clear it even if this fails. */
bool xlsx_workbook_read(xlsx_package *package, xlsx_workbook *book, ctg_error *error);
void xlsx_workbook_clear(xlsx_workbook *book);

#endif
