#include "formats/text/json_row.h"

#include <math.h>
#include <string.h>

/* The functions return what follows, or NULL. None passes a closing brace, which bounds them. */

static bool is_plain(char character) {
    return character != '"' && character != '\\' && character != '}' && (uint8_t)character >= ' ';
}

static const char *take_key(const char *at, const char *name) {
    if (*at++ != '"')
        return NULL;
    for (; *at == *name && is_plain(*at); at++)
        name++;
    return !*name && at[0] == '"' && at[1] == ':' ? at + 2 : NULL;
}

static const char *take_string(const char *first, ctg_cell *cell) {
    const char *at = first;
    while (is_plain(*at))
        at++;
    *cell = ctg_cell_of(first, (size_t)(at - first), &(ctg_dialect){.decimal = '.'});
    return *at == '"' ? at + 1 : NULL;
}

static const char *take_value(const char *at, ctg_cell *cell) {
    *cell = (ctg_cell){at, 0, NAN, CTG_CELL_MISSING, false};
    if (*at == '"')
        return take_string(at + 1, cell);
    if (at[0] == 'n' && at[1] == 'u' && at[2] == 'l' && at[3] == 'l')
        return at + strlen("null");
    const char *end = ctg_read_plain_number(at, &cell->number);
    cell->type = CTG_CELL_NUMBER;
    cell->length = end ? (size_t)(end - at) : 0;
    return end;
}

bool ctg_take_compact_row(ctg_lines *lines, ctg_sheet *sheet) {
    const char *at = lines->text + lines->start;
    if (!memchr(at, '}', lines->end - lines->start) || *at++ != ',')
        return false;
    for (size_t c = 0; c < sheet->column_count; c++) {
        if (*at != (c == 0 ? '{' : ',') || !(at = take_key(at + 1, sheet->columns[c].name)) ||
            !(at = take_value(at, &sheet->cells[c])))
            return false;
        /* A number that stands for a name is spelt anew, lest 1.0 and 1 be two records. */
        if (at[-1] != '"' && sheet->cells[c].length > 0 && ctg_holds_text(sheet->columns[c].use))
            return false;
    }
    if (sheet->column_count == 0 || *at != '}')
        return false;
    lines->start = (size_t)(at + 1 - lines->text);
    return true;
}
