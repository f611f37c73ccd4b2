/* Notices a column that parts the rows into runs, as the names of subjects would. */
#ifndef CTG_FORMATS_TEXT_RUNS_H
#define CTG_FORMATS_TEXT_RUNS_H

#include "formats/text/cell.h"

enum { CTG_MAX_RUN_COLUMNS = 8 };

/** Of one record. All zeros follows no column. */
typedef struct {
    struct {
        size_t column, runs, length; /**< `length`: the rows in the present run. */
        uint64_t first, last;        /**< Hashes of the cells of those runs. */
        double number;
    } columns[CTG_MAX_RUN_COLUMNS];
    size_t count;
} ctg_runs;

/** Follows a column, if there is room, from its cell in the first row. */
void ctg_runs_follow(ctg_runs *runs, size_t column, const ctg_cell *cell);

/** Takes each later row, and stops following the columns that do not behave so. */
void ctg_runs_add(ctg_runs *runs, const ctg_cell *cells);

/** The first column that had several runs, each of several rows; or -1. */
int ctg_runs_column(const ctg_runs *runs);

#endif
