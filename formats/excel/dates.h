/* Dates and times. A workbook stores them as counts of days, which only a cell's number format
 * tells from other numbers (ECMA-376, part 1, 18.8.30 and 18.8.31). */
#ifndef CTG_FORMATS_EXCEL_DATES_H
#define CTG_FORMATS_EXCEL_DATES_H

#include <stdbool.h>
#include <stddef.h>

#define XLSX_MOMENT_SIZE 64

/** What a number format shows. */
typedef enum {
    XLSX_SHOWS_NUMBER,
    XLSX_SHOWS_DATE,
    XLSX_SHOWS_TIME,       /**< With or without a date. */
    XLSX_SHOWS_SHORT_TIME, /**< h:mm, which is also what typing m:ss gives. */
} xlsx_display;

xlsx_display xlsx_builtin_display(long format_id);
xlsx_display xlsx_display_of(const char *format_code);

/** Whether `days` is a time without a date, in whole minutes. */
bool xlsx_is_whole_minutes(double days);

/**
 * Spells `days` as ISO 8601 does, to the millisecond, and returns the length: 0 if it is no date.
 * XLSX_SHOWS_SHORT_TIME leaves out the seconds.
 */
size_t xlsx_spell_moment(double days, xlsx_display display, bool is_from_1904,
                         char text[XLSX_MOMENT_SIZE]);

#endif
