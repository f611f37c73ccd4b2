/* The cells go to a temporary file first. The text can then leave out empty columns and spell each
 * column's times in one way, and no row is used before the archive's checksum has been checked. */
#include "formats/excel/sheet_text.h"

#include <math.h>

#include "core/array.h"
#include "formats/excel/cell_text.h"
#include "formats/excel/cells.h"
#include "formats/text/converted.h"

enum { MAX_TEXT_MIB = 1024, MAX_ROW_MIB = 1 };
#define CALCULATE                                                                                  \
    "; open the workbook in a spreadsheet program, recalculate it if need be, and save it"

/* In the temporary file. Unless the text is shared, its bytes follow. */
typedef struct {
    uint32_t row, length;
    int32_t shared;
    uint16_t column;
    uint8_t is_number, display;
} stored_cell;

typedef struct {
    bool is_used, shows_short_times, needs_seconds;
    uint16_t place; /* Among those that are used, from 0. */
} column_facts;

typedef struct {
    xlsx_workbook book;
    FILE *file;
    char decimal;
    column_facts columns[XLSX_MAX_COLUMNS + 1];
    size_t width, cells_left;

    /* Gathered while storing. */
    size_t filled_rows, text_bytes, formulas, zero_formulas;
    long last_row, first_hidden_row;
    xlsx_cell first_zero_formula;

    /* For writing. */
    uint32_t row;
    stored_cell next; /* Its text is yet to be read. */
    char text[XLSX_MAX_TEXT_BYTES + 1];
    char *line;
    size_t length, capacity;
} sheet_text;

static bool fail_in_file(ctg_error *error) {
    return ctg_temporary_failed("use", error);
}

static bool note_number(sheet_text *sheet, const xlsx_cell *cell, ctg_error *error) {
    if (!cell->text)
        return xlsx_fail_at(cell, "has a formula with no stored value" CALCULATE, error);
    sheet->formulas += cell->is_formula;
    if (cell->is_formula && strcmp(cell->text, "0") == 0 && sheet->zero_formulas++ == 0)
        sheet->first_zero_formula = *cell;
    if (cell->display != XLSX_SHOWS_NUMBER) {
        column_facts *column = &sheet->columns[cell->column];
        column->shows_short_times |= cell->display == XLSX_SHOWS_SHORT_TIME;
        column->needs_seconds =
            column->needs_seconds || !xlsx_is_whole_minutes(strtod(cell->text, NULL));
    }
    return true;
}

static bool store_cell(void *state, const xlsx_cell *cell, ctg_error *error) {
    sheet_text *sheet = state;
    if (cell->is_number && !note_number(sheet, cell, error))
        return false;
    size_t length = strlen(cell->text);
    sheet->width += !sheet->columns[cell->column].is_used;
    sheet->columns[cell->column].is_used = true;
    sheet->filled_rows += cell->row != sheet->last_row;
    sheet->last_row = cell->row;
    sheet->cells_left++;
    if (cell->is_hidden && !sheet->first_hidden_row)
        sheet->first_hidden_row = cell->row;
    if (sheet->filled_rows > XLSX_MAX_CELLS / sheet->width)
        return CTG_FAIL(error, "its table has over %d cells, the limit; save the sheet as CSV",
                        XLSX_MAX_CELLS);
    if ((sheet->text_bytes += length) > (size_t)MAX_TEXT_MIB << 20)
        return CTG_FAIL(error, "its cells hold over %d MiB of text, the limit", MAX_TEXT_MIB);
    stored_cell stored = {(uint32_t)cell->row,    (uint32_t)length, (int32_t)cell->shared,
                          (uint16_t)cell->column, cell->is_number,  (uint8_t)cell->display};
    return (fwrite(&stored, sizeof stored, 1, sheet->file) == 1 &&
            (cell->shared >= 0 || fwrite(cell->text, length, 1, sheet->file) == 1)) ||
           fail_in_file(error);
}

static bool read_next_cell(sheet_text *sheet, ctg_error *error) {
    return sheet->cells_left == 0 || fread(&sheet->next, sizeof sheet->next, 1, sheet->file) == 1 ||
           fail_in_file(error);
}

static void put_number(sheet_text *sheet, const stored_cell *cell, const char *text) {
    char *to = sheet->line + sheet->length, *end;
    size_t length = 0;
    if (cell->display != XLSX_SHOWS_NUMBER) {
        const column_facts *column = &sheet->columns[cell->column];
        xlsx_display display = cell->display == XLSX_SHOWS_DATE ? XLSX_SHOWS_DATE
                               : column->shows_short_times && !column->needs_seconds
                                   ? XLSX_SHOWS_SHORT_TIME
                                   : XLSX_SHOWS_TIME;
        double days = strtod(text, &end);
        length = *end ? 0 : xlsx_spell_moment(days, display, sheet->book.is_from_1904, to);
    }
    if (length == 0)
        for (; text[length]; length++)
            to[length] = (char)(text[length] == '.' ? sheet->decimal : text[length]);
    sheet->length += length;
}

/* Quotes keep marks in the text from passing for the delimiter. A comment stays one. */
static void put_text(sheet_text *sheet, const char *text) {
    char *to = sheet->line + sheet->length;
    bool is_quoted = text[0] != '#' && strpbrk(text, "\",;|");
    if (is_quoted)
        *to++ = '"';
    for (; *text; text++) {
        *to++ = *text;
        if (is_quoted && *text == '"')
            *to++ = '"';
    }
    if (is_quoted)
        *to++ = '"';
    sheet->length = (size_t)(to - sheet->line);
}

static bool put_next_cell(sheet_text *sheet, ctg_error *error) {
    const stored_cell *cell = &sheet->next;
    const char *text = sheet->text;
    if (cell->shared >= 0)
        text = sheet->book.strings + sheet->book.string_starts[cell->shared];
    else if (fread(sheet->text, cell->length, 1, sheet->file) == 1)
        sheet->text[cell->length] = '\0';
    else
        return fail_in_file(error);
    /* A # over row numbers would make a comment of the header. With no name they are left out. */
    bool heads_row_numbers = sheet->length == 0 && strcmp(text, "#") == 0 && sheet->width > 1;
    if (cell->is_number)
        put_number(sheet, cell, text);
    else if (!heads_row_numbers)
        put_text(sheet, text);
    sheet->cells_left--;
    return read_next_cell(sheet, error);
}

static void put_tabs(sheet_text *sheet, size_t *written, size_t wanted) {
    for (; *written < wanted; ++*written)
        sheet->line[sheet->length++] = '\t';
}

static ctg_read make_line(void *state, ctg_bytes *line, ctg_error *error) {
    sheet_text *sheet = state;
    if (sheet->cells_left == 0)
        return CTG_READ_END;
    size_t tabs = 0;
    sheet->length = 0;
    for (sheet->row++; sheet->cells_left > 0 && sheet->next.row == sheet->row;) {
        size_t most = sheet->length + 2 * sheet->next.length + XLSX_MOMENT_SIZE + sheet->width;
        if (sheet->length > MAX_ROW_MIB << 20) {
            ctg_error_set(error, sheet->row, "holds over %d MiB, the limit of a row", MAX_ROW_MIB);
            return CTG_READ_FAILED;
        }
        if (!CTG_RESERVE(sheet->line, sheet->capacity, most, error))
            return CTG_READ_FAILED;
        put_tabs(sheet, &tabs, sheet->columns[sheet->next.column].place);
        if (!put_next_cell(sheet, error))
            return CTG_READ_FAILED;
    }
    /* Even one column ends in a tab, so that no other mark is taken for the delimiter. */
    if (sheet->length > 0)
        put_tabs(sheet, &tabs, ctg_max_size(sheet->width - 1, 1));
    sheet->line[sheet->length++] = '\n';
    *line = (ctg_bytes){(const uint8_t *)sheet->line, sheet->length};
    return CTG_READ_OK;
}

static void close_text(void *state) {
    sheet_text *sheet = state;
    if (sheet->file)
        fclose(sheet->file);
    xlsx_workbook_clear(&sheet->book);
    free(sheet->line);
    free(sheet);
}

/* A library that writes formulas cannot work them out, and may store 0 for each. */
static bool check_formulas(const sheet_text *sheet, ctg_warnings *warnings, ctg_error *error) {
    if (!sheet->book.is_uncalculated || sheet->zero_formulas == 0)
        return true;
    if (sheet->zero_formulas == sheet->formulas)
        return xlsx_fail_at(&sheet->first_zero_formula,
                            "has a formula that was never calculated, with 0 stored in its "
                            "place" CALCULATE,
                            error);
    ctg_warn(warnings, "formulas that store 0, first in row %ld, may never have been calculated%s",
             sheet->first_zero_formula.row, CALCULATE);
    return true;
}

static bool begin_text(sheet_text *sheet, ctg_warnings *warnings, ctg_error *error) {
    if (sheet->first_hidden_row)
        ctg_warn(warnings, "hidden rows, the first of which is row %ld, are read like the others",
                 sheet->first_hidden_row);
    for (size_t c = 1; c <= XLSX_MAX_COLUMNS; c++)
        sheet->columns[c].place =
            (uint16_t)(sheet->columns[c - 1].place + sheet->columns[c - 1].is_used);
    return check_formulas(sheet, warnings, error) &&
           (fseek(sheet->file, 0, SEEK_SET) == 0 || fail_in_file(error)) &&
           CTG_RESERVE(sheet->line, sheet->capacity, 1, error) && read_next_cell(sheet, error);
}

ctg_stream *xlsx_sheet_text(xlsx_package *package, xlsx_workbook *book, const xlsx_sheet *sheet,
                            char decimal, ctg_warnings *warnings, ctg_error *error) {
    sheet_text *text = ctg_allocate(1, sizeof *text, error);
    if (!text)
        return NULL;
    text->book = *book;
    *book = (xlsx_workbook){0};
    text->decimal = decimal;
    const xlsx_cell_visitor visitor = {store_cell, text, NULL};
    if ((text->file = ctg_temporary_stdio(error)) &&
        xlsx_visit_cells(package, &text->book, sheet, visitor, error) &&
        (text->width > 0 || CTG_FAIL(error, "sheet '%s' is empty", sheet->name)) &&
        begin_text(text, warnings, error))
        return ctg_stream_of_lines(make_line, close_text, text, error);
    close_text(text);
    return NULL;
}
