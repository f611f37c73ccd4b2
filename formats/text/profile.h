/* What the first rows of a table show of each column. */
#ifndef CTG_FORMATS_TEXT_PROFILE_H
#define CTG_FORMATS_TEXT_PROFILE_H

#include "formats/text/head.h"

/** The cells point into the head's lines. */
typedef struct {
    const ctg_sheet *sheet;
    ctg_cell *cells; /**< Row after row. */
    size_t count, width;
} ctg_rows;

/** Splits the rows of the head, as wide as the sheet is. Free `cells`. */
bool ctg_rows_of(const ctg_head *head, ctg_rows *rows, ctg_error *error);

static inline const ctg_cell *ctg_row_cell(const ctg_rows *rows, size_t row, size_t column) {
    return &rows->cells[row * rows->width + column];
}

/** A number, or the seconds in a date or a time of day; else NaN. */
double ctg_row_value(const ctg_rows *rows, size_t row, size_t column);

/** Steps are from one value to the next, within one record. */
typedef struct {
    size_t numbers, wholes, moments, texts; /**< Wholes are among the numbers. */
    bool has_time_of_day;
    size_t longest_text;
    size_t steps, rises, falls;
    double median, median_step; /**< NaN if there is none. */
    bool is_even;               /**< Every step is a rise, and near the median. */
    bool counts;                /**< Every step is 1. */
} ctg_profile;

ctg_profile ctg_profile_of(const ctg_rows *rows, size_t column);

static inline bool ctg_always_rises(const ctg_profile *profile) {
    return profile->steps > 0 && profile->rises == profile->steps && profile->texts == 0;
}

/** How a column's cells recur. An empty cell repeats the one above. */
typedef struct {
    bool repeats; /**< A cell is as the one above. */
    bool returns; /**< A cell is as an earlier one, after another. */
} ctg_recurrence;

ctg_recurrence ctg_recurrence_of(const ctg_rows *rows, size_t column);

/**
 * If the steps of column `times` are the heartbeat intervals in column `intervals`, returns the
 * unit of the times in seconds; else 0.
 */
double ctg_unit_by_intervals(const ctg_rows *rows, size_t times, size_t intervals);

/** The seconds in an interval that is plainly in seconds or in milliseconds; else NaN. */
double ctg_plain_interval_s(double value);

#endif
