#include "formats/excel/cells.h"

#include "core/array.h"
#include "formats/excel/cell_text.h"

enum { LETTERS = 26 };
#define SAVE_AGAIN "; save the workbook again from a spreadsheet program"

typedef enum { NUMBER, SHARED, BOOLEAN, TEXT } stored_type;

typedef struct {
    const xlsx_workbook *book;
    xlsx_cell_visitor visitor;
    bool in_data, in_cell;
    long count;
    xlsx_cell cell; /* The one that is open, or else the last. */
    stored_type type;
    xlsx_cell_text text;
} reading;

bool xlsx_fail_at(const xlsx_cell *cell, const char *fault, ctg_error *error) {
    char letters[8] = "", *first = letters + sizeof letters - 1;
    for (long column = cell->column; column > 0; column = (column - 1) / LETTERS)
        *--first = (char)('A' + (column - 1) % LETTERS);
    return CTG_FAIL_AT(error, cell->row, "cell %s%ld %s", first, cell->row, fault);
}

static bool move_to_row(xlsx_cell *cell, long row, ctg_error *error) {
    if (row > XLSX_MAX_ROWS)
        return CTG_FAIL(error, "has over %d rows, the limit of a sheet", XLSX_MAX_ROWS);
    if (row <= cell->row)
        return CTG_FAIL_AT(error, cell->row, "the next row is out of order" SAVE_AGAIN);
    cell->row = row;
    cell->column = 0;
    return true;
}

/* A row or a cell that does not give its place follows the one before. */
static bool start_row(xlsx_cell *cell, const char **attributes, ctg_error *error) {
    const char *place = xlsx_attribute(attributes, "r");
    cell->is_hidden = xlsx_flag(attributes, "hidden");
    return move_to_row(cell, place[0] ? xlsx_count(place) : cell->row + 1, error);
}

static bool move_to_cell(xlsx_cell *cell, const char *place, ctg_error *error) {
    long column = place[0] ? 0 : cell->column + 1;
    for (; (unsigned)((*place | ' ') - 'a') < LETTERS && column <= XLSX_MAX_COLUMNS; place++)
        column = column * LETTERS + (*place | ' ') - 'a' + 1;
    if (column > XLSX_MAX_COLUMNS)
        return CTG_FAIL_AT(error, cell->row, "has over %d columns, the limit of a sheet",
                           XLSX_MAX_COLUMNS);
    long row = place[0] ? xlsx_count(place) : cell->row;
    if ((row != cell->row || row == 0) && !move_to_row(cell, row, error))
        return false;
    if (column <= cell->column)
        return CTG_FAIL_AT(error, row, "its cells are out of order" SAVE_AGAIN);
    cell->column = column;
    return true;
}

static bool start_cell(reading *from, const char **attributes, ctg_error *error) {
    xlsx_cell *cell = &from->cell;
    const char *place = "", *type = "n";
    long style = 0;
    for (; *attributes; attributes += 2) {
        int letter = attributes[0][1] ? 0 : attributes[0][0];
        place = letter == 'r' ? attributes[1] : place;
        type = letter == 't' ? attributes[1] : type;
        style = letter == 's' ? xlsx_count(attributes[1]) : style;
    }
    if (++from->count > XLSX_MAX_CELLS)
        return CTG_FAIL(error, "has over %d cells, the limit; save the sheet as CSV",
                        XLSX_MAX_CELLS);
    if (!move_to_cell(cell, place, error))
        return false;
    bool has_style = style >= 0 && (size_t)style < from->book->style_count;
    /* Without its style, a date would pass for a plain number. */
    if (!has_style && style > 0 && from->book->style_count > 0)
        return xlsx_fail_at(cell, "has a style that the workbook lacks" SAVE_AGAIN, error);
    cell->display = has_style ? (xlsx_display)from->book->displays[style] : XLSX_SHOWS_NUMBER;
    cell->is_formula = false;
    from->type = type[0] == 'n' || !type[0] ? NUMBER
                 : strcmp(type, "s") == 0   ? SHARED
                 : type[0] == 'b'           ? BOOLEAN
                                            : TEXT;
    return from->in_cell = true;
}

static bool end_cell(reading *from, ctg_error *error) {
    xlsx_cell *cell = &from->cell;
    const xlsx_workbook *book = from->book;
    from->in_cell = false;
    cell->text = xlsx_text_take(&from->text);
    cell->is_number = from->type == NUMBER;
    cell->shared = -1;
    if (!cell->text[0]) {
        if (!cell->is_formula || !cell->is_number)
            return true;
        cell->text = NULL;
    } else if (from->type == BOOLEAN) {
        cell->text = strchr("0f", cell->text[0]) ? "FALSE" : "TRUE";
    } else if (from->type == SHARED) {
        cell->shared = xlsx_count(cell->text);
        if (cell->shared < 0 || (size_t)cell->shared >= book->string_count)
            return xlsx_fail_at(cell, "names a text that the workbook lacks" SAVE_AGAIN, error);
        cell->text = book->strings + book->string_starts[cell->shared];
        if (!cell->text[0])
            return true;
    }
    return from->visitor.visit(from->visitor.state, cell, error);
}

static bool start_element(void *state, const char *name, const char **attributes,
                          ctg_error *error) {
    reading *from = state;
    if (from->in_cell) {
        from->cell.is_formula |= strcmp(name, "f") == 0;
        xlsx_text_element(&from->text, name, true);
    } else if (!from->in_data) {
        from->in_data = strcmp(name, "sheetData") == 0;
    } else if (strcmp(name, "c") == 0) {
        return start_cell(from, attributes, error);
    } else if (strcmp(name, "row") == 0) {
        return start_row(&from->cell, attributes, error);
    }
    return true;
}

static bool add_text(void *state, const char *text, size_t length, ctg_error *error) {
    return xlsx_text_add(&((reading *)state)->text, text, length, error);
}

static bool end_element(void *state, const char *name, ctg_error *error) {
    reading *from = state;
    if (!from->in_cell)
        from->in_data &= strcmp(name, "sheetData") != 0;
    else if (strcmp(name, "c") == 0)
        return end_cell(from, error);
    else
        xlsx_text_element(&from->text, name, false);
    return true;
}

bool xlsx_visit_cells(xlsx_package *package, const xlsx_workbook *book, const xlsx_sheet *sheet,
                      xlsx_cell_visitor visitor, ctg_error *error) {
    const xlsx_handlers handlers = {start_element, add_text, end_element, visitor.is_done};
    reading *from = ctg_allocate(1, sizeof *from, error);
    if (!from)
        return false;
    from->book = book;
    from->visitor = visitor;
    bool done = xlsx_parse(package, sheet->part, handlers, from, error);
    free(from);
    return done;
}
