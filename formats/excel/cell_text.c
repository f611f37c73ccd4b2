#include "formats/excel/cell_text.h"

#include <stdlib.h>
#include <string.h>

enum { ESCAPE_LENGTH = sizeof "_x000D_" - 1 };

void xlsx_text_element(xlsx_cell_text *cell, const char *name, bool starts) {
    /* A few writers store a value both ways. */
    if (starts && cell->length > 0 && (strcmp(name, "v") == 0 || strcmp(name, "is") == 0))
        cell->length = 0;
    if ((name[0] == 't' || name[0] == 'v') && !name[1])
        cell->is_open = starts && !cell->is_phonetic;
    else if (strcmp(name, "rPh") == 0)
        cell->is_phonetic = starts;
}

bool xlsx_text_add(xlsx_cell_text *cell, const char *text, size_t length, ctg_error *error) {
    if (!cell->is_open)
        return true;
    if (length > XLSX_MAX_TEXT_BYTES - cell->length)
        return CTG_FAIL(error, "a cell holds over %d KiB of text, the limit",
                        XLSX_MAX_TEXT_BYTES >> 10);
    memcpy(cell->text + cell->length, text, length);
    cell->length += length;
    return true;
}

/* Writers escape only what XML cannot hold, and the underscore; all of that is ASCII. */
static bool is_escape(const char *at) {
    return at[0] == '_' && strncmp(at, "_x00", 4) == 0 && at[4] >= '0' && at[4] <= '7' &&
           strspn(at + 5, "0123456789abcdefABCDEF") == 1 && at[6] == '_';
}

const char *xlsx_text_take(xlsx_cell_text *cell) {
    char *to = cell->text;
    cell->text[cell->length] = '\0';
    cell->length = 0;
    for (const char *at = cell->text; *at; at++) {
        char character = *at;
        if (is_escape(at)) {
            character = (char)strtol(at + 2, NULL, 16);
            at += ESCAPE_LENGTH - 1;
        }
        if ((unsigned char)character > ' ')
            *to++ = character;
        else if (to > cell->text)
            *to++ = ' ';
    }
    while (to > cell->text && to[-1] == ' ')
        to--;
    *to = '\0';
    return cell->text;
}
