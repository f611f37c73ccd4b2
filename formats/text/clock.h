/* Turns a column of times, however they are written, into seconds from the record's start. */
#ifndef CTG_FORMATS_TEXT_CLOCK_H
#define CTG_FORMATS_TEXT_CLOCK_H

#include "formats/text/columns.h"

/** A date that may read day first or month first. Each is in days from 1970; NaN if invalid. */
typedef struct {
    double day_first, month_first;
} ctg_date;

/** For one record. Start with the first four members set and the rest zero. */
typedef struct {
    const ctg_column *column;
    const ctg_read_options *options;
    double rate_hz;     /**< Of the samples that times may count; 0 if unknown. */
    ctg_record *record; /**< Takes the start time and warnings. */

    bool has_begun, is_numeric;
    bool is_assumed;   /**< Nothing said that the numbers are seconds. */
    bool may_be_dates; /**< They are in the range of a spreadsheet's dates. */
    bool is_serial;    /**< They are such dates. */
    int short_serials; /**< How many of the first have few digits; -1 once one has more. */
    double per_second, origin;
    ctg_date first_date;
    double days, last_s;
    double carried_s; /**< The hours that a clock without them has passed. */
} ctg_clock;

/** Whether a cell is a date, a time of day or both. */
bool ctg_is_moment(const ctg_cell *cell);

/** The seconds in a date or a time, to compare it with others in its column; NaN if it is none. */
double ctg_moment_seconds(const ctg_cell *cell);

/**
 * The seconds in a time that counts from the start: 3:36, which is m:ss unless `unit_s` is 60;
 * 0:03:36; or that on 1 January 1970. NaN if it is none of these.
 */
double ctg_elapsed_seconds(const ctg_cell *cell, double unit_s);

/** The unit that the user gave, in seconds; 0 for none. */
double ctg_given_unit_s(const ctg_read_options *options);

/** What to do about numbers that were assumed to be seconds, and seem not to be. */
const char *ctg_clock_advice(const ctg_clock *clock);

/** `date` is the cell of a column of dates, or NULL. The caller gives the error its line. */
bool ctg_clock_read(ctg_clock *clock, const ctg_cell *cell, const ctg_cell *date, double *time_s,
                    ctg_error *error);

#endif
