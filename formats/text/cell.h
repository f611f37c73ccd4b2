/* The cells of a line: where they end, and which are numbers. */
#ifndef CTG_FORMATS_TEXT_CELL_H
#define CTG_FORMATS_TEXT_CELL_H

#include "formats/text/lines.h"

/** Room for every channel, and for the columns that are none. */
#define CTG_MAX_COLUMNS (CTG_MAX_CHANNELS + 8)

/** Arguments for "%.*s", to quote a cell in a message. */
#define CTG_QUOTE(cell) (int)((cell)->length < 40 ? (cell)->length : 40), (cell)->text

typedef enum {
    CTG_CELL_MISSING, /**< Empty, or a word such as NaN. */
    CTG_CELL_NUMBER,
    CTG_CELL_UNCLEAR, /**< A number whose value depends on which mark is the decimal one. */
    CTG_CELL_TEXT,
} ctg_cell_type;

typedef struct {
    const char *text; /**< Without its quotes and the spaces around it. */
    size_t length;
    double number; /**< Finite, or NaN if the cell is no number. */
    ctg_cell_type type;
    bool is_quoted; /**< A quote inside it is doubled. */
} ctg_cell;

typedef struct {
    char delimiter;     /**< ' ' is any run of spaces and tabs; '\n' is for one column. */
    char decimal;       /**< 0 until a number shows which it is. */
    bool decimal_given; /**< By the user, so the other mark can only group thousands. */
} ctg_dialect;

/** Fills `cells`, and returns how many there are, or CTG_MAX_COLUMNS + 1 if they do not fit. */
size_t ctg_split(const ctg_line *line, ctg_dialect *dialect, ctg_cell cells[CTG_MAX_COLUMNS]);

/** Reads a number such as -1.25, and returns its end; NULL if it is none, or has many digits. */
const char *ctg_read_plain_number(const char *at, double *number);

/** Makes a cell of text that has no quotes to take off. */
ctg_cell ctg_cell_of(const char *text, size_t length, ctg_dialect *dialect);

/** Copies a cell as UTF-8. `is_csv` takes off the apostrophe that guards a formula. */
void ctg_cell_copy(const ctg_cell *cell, bool is_csv, char *text, size_t size);

/** Whether the cell, in any case, is one of `words`, each between spaces: " yes true ". */
bool ctg_cell_is(const ctg_cell *cell, const char *words);

#endif
