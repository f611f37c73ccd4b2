#include "formats/text/sheet.h"

#include <math.h>

#include "core/array.h"

void ctg_sheet_begin(ctg_sheet *sheet) {
    int *at = sheet->at;
    for (size_t use = 0; use < CTG_USE_COUNT; use++)
        at[use] = -1;
    for (size_t c = 0; c < sheet->column_count; c++) {
        ctg_column *column = &sheet->columns[c];
        bool is_misplaced = column->use == CTG_USE_INDEX && (c > 0 || sheet->column_count == 1);
        if (column->use != CTG_USE_NONE && (at[column->use] >= 0 || is_misplaced))
            column->use = CTG_USE_VALUES;
        if (at[column->use] < 0)
            at[column->use] = (int)c;
    }
    if (at[CTG_USE_TIME] < 0 && sheet->options->rate_hz <= 0 && !sheet->options->by_row) {
        at[CTG_USE_TIME] = at[CTG_USE_DATE];
        at[CTG_USE_DATE] = -1;
    }
    /* Rows that are paired, such as those of a summary, are one series whatever their names. */
    if (sheet->options->by_row && at[CTG_USE_TIME] < 0 && at[CTG_USE_START] < 0)
        at[CTG_USE_RECORD] = -1;
    sheet->has_row = sheet->ended = sheet->is_named = sheet->is_next = false;
}

static void follow_name(ctg_sheet *sheet, const ctg_cell *cell) {
    size_t length = ctg_min_size(cell->length, sizeof sheet->spelling);
    if (length == 0 || (sheet->is_named && length == sheet->spelling_length &&
                        memcmp(cell->text, sheet->spelling, length) == 0))
        return;
    char name[sizeof sheet->name];
    ctg_cell_copy(cell, sheet->is_csv, name, sizeof name);
    sheet->is_next = sheet->is_named && strcmp(name, sheet->name) != 0;
    sheet->is_named = true;
    memcpy(sheet->name, name, strlen(name) + 1);
    memcpy(sheet->spelling, cell->text, sheet->spelling_length = length);
}

ctg_read ctg_sheet_peek(ctg_sheet *sheet, ctg_error *error) {
    if (!sheet->has_row && !sheet->ended) {
        ctg_read result = sheet->fetch(sheet, error);
        sheet->has_row = result == CTG_READ_OK;
        sheet->ended = !sheet->has_row;
        if (result != CTG_READ_OK)
            return result;
        if (sheet->at[CTG_USE_RECORD] >= 0)
            follow_name(sheet, &sheet->cells[sheet->at[CTG_USE_RECORD]]);
    }
    return sheet->has_row && !sheet->is_next ? CTG_READ_OK : CTG_READ_END;
}

bool ctg_sheet_time(ctg_sheet *sheet, double *time_s, ctg_error *error) {
    const ctg_cell *cell = &sheet->cells[sheet->at[CTG_USE_TIME]];
    if (cell->type == CTG_CELL_UNCLEAR)
        return ctg_sheet_number(sheet, sheet->at[CTG_USE_TIME], time_s, error);
    if (ctg_clock_read(&sheet->clock, cell, ctg_sheet_cell(sheet, CTG_USE_DATE), time_s, error))
        return true;
    if (error)
        error->line = sheet->line;
    return false;
}

bool ctg_sheet_number(const ctg_sheet *sheet, int column, double *number, ctg_error *error) {
    *number = NAN;
    if (column < 0)
        return true;
    const ctg_cell *cell = &sheet->cells[column];
    const char *name = sheet->columns[column].name;
    if (cell->type == CTG_CELL_UNCLEAR)
        return CTG_FAIL_AT(error, sheet->line,
                           "the decimal mark of '%.*s' in column '%s' is unclear; write every "
                           "number one way, or say which with --decimal",
                           CTG_QUOTE(cell), name);
    if (cell->type == CTG_CELL_TEXT)
        return CTG_FAIL_AT(error, sheet->line,
                           "'%.*s' in column '%s' is not a number; correct it, or leave it empty",
                           CTG_QUOTE(cell), name);
    *number = cell->number;
    return true;
}

void ctg_sheet_text(const ctg_sheet *sheet, int column, char *text, size_t size) {
    text[0] = '\0';
    if (column >= 0)
        ctg_cell_copy(&sheet->cells[column], sheet->is_csv, text, size);
}

int ctg_sheet_find(const ctg_sheet *sheet, ctg_role role) {
    for (size_t c = 0; c < sheet->column_count; c++)
        if (sheet->columns[c].role == role)
            return (int)c;
    return -1;
}
