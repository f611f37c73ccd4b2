/* Named columns and their rows, as CSV or JSON gives them, and a cursor over them. */
#ifndef CTG_FORMATS_TEXT_SHEET_H
#define CTG_FORMATS_TEXT_SHEET_H

#include "formats/text/clock.h"
#include "formats/text/runs.h"

enum { CTG_MAX_NAME_COLUMNS = 4, CTG_NAME_SIZE = sizeof(((ctg_record *)0)->name) };

typedef struct ctg_sheet ctg_sheet;

struct ctg_sheet {
    /* The format sets these. */
    const ctg_read_options *options;
    bool is_csv;
    ctg_column columns[CTG_MAX_COLUMNS];
    size_t column_count;
    double rate_hz; /**< From --rate, or else from a line above the table; 0 if there is none. */
    bool has_header;
    bool holds_events, rows_are_samples; /**< What the first rows show; else the names decide. */
    bool marks_beats;                    /**< The column of times is 1 at each beat, and else 0. */
    bool needs_grouping;                 /**< The rows of a record may not be together. */
    ctg_cell cells[CTG_MAX_COLUMNS];     /**< The row that was last fetched. */
    long line;
    size_t blanks; /**< Empty rows just before it. */
    void *source;
    ctg_read (*fetch)(ctg_sheet *sheet, ctg_error *error);
    bool (*is_ready)(const ctg_sheet *sheet); /**< Whether a fetch would not have to wait. */

    ctg_record *record;    /**< The one being read, which takes warnings. */
    int at[CTG_USE_COUNT]; /**< The column of each use, or -1. */
    int paired[2];         /**< The columns that are read as pairs, or -1. */
    bool has_scales;
    bool has_row, ended;    /**< `has_row`: `cells` is yet to be used. */
    bool is_named, is_next; /**< `is_next`: the row in `cells` starts another record. */
    char name[CTG_NAME_SIZE];
    struct {
        int column;
        char spelling[CTG_NAME_SIZE], text[CTG_NAME_SIZE]; /**< As in its cell, and as UTF-8. */
        size_t length;
    } name_parts[CTG_MAX_NAME_COLUMNS];
    size_t name_part_count;
    ctg_clock clock;
    ctg_runs runs;
};

/** Gives the use of naming records to the columns that --record-column lists, and to no others. */
bool ctg_sheet_choose_records(ctg_sheet *sheet, ctg_error *error);

/** Finds the column of each use, and puts the cursor before the first row. */
void ctg_sheet_begin(ctg_sheet *sheet);

/** Brings `name` and `is_next` up to the row in `cells`. An empty cell repeats the one above. */
void ctg_sheet_follow_name(ctg_sheet *sheet);

/** Makes `cells` the first unused row; at the end of the record, CTG_READ_END. */
ctg_read ctg_sheet_peek(ctg_sheet *sheet, ctg_error *error);

/** Marks the row as used. */
static inline void ctg_sheet_take(ctg_sheet *sheet) {
    sheet->has_row = false;
}

/** The row's cell for a use, or NULL if there is no such column. */
static inline const ctg_cell *ctg_sheet_cell(const ctg_sheet *sheet, ctg_use use) {
    return sheet->at[use] < 0 ? NULL : &sheet->cells[sheet->at[use]];
}

/** Whether live input has no more rows for now. */
static inline bool ctg_sheet_would_wait(const ctg_sheet *sheet) {
    return sheet->options->live && !sheet->has_row && !sheet->ended && !sheet->is_ready(sheet);
}

bool ctg_sheet_time(ctg_sheet *sheet, double *time_s, ctg_error *error);

/** Gives NaN for a missing value and for column -1. Fails on text. */
bool ctg_sheet_number(const ctg_sheet *sheet, int column, double *number, ctg_error *error);

/** Gives "" for column -1. */
void ctg_sheet_text(const ctg_sheet *sheet, int column, char *text, size_t size);

/** Whether the columns start as those of a table that the tools wrote. */
bool ctg_sheet_is_ours(const ctg_sheet *sheet);

/** The first column in a role, or -1. */
int ctg_sheet_find(const ctg_sheet *sheet, ctg_role role);

#endif
