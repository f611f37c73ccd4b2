/* Works out from the first lines how a text table is laid out. */
#ifndef CTG_FORMATS_TEXT_LAYOUT_H
#define CTG_FORMATS_TEXT_LAYOUT_H

#include "formats/text/head.h"

typedef struct {
    ctg_dialect dialect;
    char *header; /**< The header's line, to know it again in joined files; NULL if none. */
    size_t header_length;
    ctg_export export;
} ctg_layout;

/** Whether a line of text is a header that names a column we know. */
bool ctg_is_known_header(const char *text, size_t length);

/** Fills in the sheet's columns, and leaves `lines` before the first row. Free `header`. */
bool ctg_find_layout(ctg_lines *lines, ctg_sheet *sheet, ctg_layout *layout, ctg_error *error);

#endif
