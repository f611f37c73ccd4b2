/* Gathers the text of a cell or of a shared string, which may come in several runs. */
#ifndef CTG_FORMATS_EXCEL_CELL_TEXT_H
#define CTG_FORMATS_EXCEL_CELL_TEXT_H

#include "ctg/error.h"

/** Excel's own limit is 32767 characters. */
#define XLSX_MAX_TEXT_BYTES (1 << 17)

/** All zeros is empty. */
typedef struct {
    bool is_open, is_phonetic;
    size_t length;
    char text[XLSX_MAX_TEXT_BYTES + 1];
} xlsx_cell_text;

/** Tells it that an element starts or ends. */
void xlsx_text_element(xlsx_cell_text *cell, const char *name, bool starts);
bool xlsx_text_add(xlsx_cell_text *cell, const char *text, size_t length, ctg_error *error);

/**
 * Returns the text and starts anew. Escapes such as _x000D_ are undone, control characters become
 * spaces, and spaces at either end are dropped. It is valid until the next is added to.
 */
const char *xlsx_text_take(xlsx_cell_text *cell);

#endif
