/* What a user can tell a reader that the file does not. */
#ifndef CTG_FORMATS_READ_OPTIONS_H
#define CTG_FORMATS_READ_OPTIONS_H

#include "formats/stream.h"

typedef enum { CTG_DECIMAL_AUTO, CTG_DECIMAL_POINT, CTG_DECIMAL_COMMA } ctg_decimal_mark;
typedef enum {
    CTG_UNIT_AUTO,
    CTG_UNIT_S,
    CTG_UNIT_MS,
    CTG_UNIT_US,
    CTG_UNIT_MIN,
    CTG_UNIT_H
} ctg_time_unit;
typedef enum { CTG_ORDER_AUTO, CTG_DAY_FIRST, CTG_MONTH_FIRST } ctg_date_order;

/** All zeros leaves everything to the file. */
typedef struct {
    const char *format; /**< A format's name. */
    double rate_hz;     /**< Of input that has no clock of its own. */
    /** Pass data on as it arrives. A table's record may then come in pieces of one name. */
    bool live;
    ctg_stream_watch *watch; /**< For every stream that a reader opens. */

    const char *sheet;    /**< Of a workbook: a name, or a number from 1. */
    const char *variable; /**< Of a MATLAB file: a name, or a path such as data.fhr. */

    /* For tables of text. */
    const char *encoding; /**< A name that iconv knows. A byte-order mark outranks it. */
    const char *columns;  /**< Names with commas between, in place of any header. */
    ctg_decimal_mark decimal;
    ctg_time_unit time_unit;
    ctg_date_order date_order;
    /** A table with no times is one record at 1 Hz, whose values, zeros too, stay as they are. */
    bool by_row;
    /** Warn of each column that beats or a trace have no place for. */
    bool warns_of_unused;
    /** Unless NULL, this is set when a table has a `record` column. */
    bool *has_record_column;
} ctg_read_options;

#endif
