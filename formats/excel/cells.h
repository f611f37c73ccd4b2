/* The cells of a sheet that hold something, from left to right and top to bottom. */
#ifndef CTG_FORMATS_EXCEL_CELLS_H
#define CTG_FORMATS_EXCEL_CELLS_H

#include "formats/excel/dates.h"
#include "formats/excel/workbook.h"

/* Excel's own limits. */
#define XLSX_MAX_ROWS (1 << 20)
#define XLSX_MAX_COLUMNS (1 << 14)
/** Of one sheet, empty ones too. */
#define XLSX_MAX_CELLS 50000000

typedef struct {
    long row, column; /**< From 1. */
    const char *text; /**< As it is stored, a number too. Not empty. */
    long shared;      /**< The index of the text among the shared strings, or -1. */
    bool is_number, is_formula, is_hidden;
    xlsx_display display;
} xlsx_cell;

typedef struct {
    bool (*visit)(void *state, const xlsx_cell *cell, ctg_error *error);
    void *state;
    const bool *is_done; /**< As for xlsx_handlers. */
} xlsx_cell_visitor;

/** A formula with no stored value comes as a number whose text is NULL. */
bool xlsx_visit_cells(xlsx_package *package, const xlsx_workbook *book, const xlsx_sheet *sheet,
                      xlsx_cell_visitor visitor, ctg_error *error);

/** Fails at the cell's row, with "cell B7" and then `fault`. */
bool xlsx_fail_at(const xlsx_cell *cell, const char *fault, ctg_error *error);

#endif
