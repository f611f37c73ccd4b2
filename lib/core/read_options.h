/* What a user can tell a reader that the file does not. */
#ifndef CTG_CORE_READ_OPTIONS_H
#define CTG_CORE_READ_OPTIONS_H

#include "ctg/record.h"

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

/** The options that an input may have no use for, as bits. */
enum {
    CTG_OPTION_RATE = 1 << 0,
    CTG_OPTION_SHEET = 1 << 1,
    CTG_OPTION_VARIABLE = 1 << 2,
    CTG_OPTION_COLUMNS = 1 << 3,
    CTG_OPTION_TIME_UNIT = 1 << 4,
    CTG_OPTION_DATE_ORDER = 1 << 5,
    CTG_OPTION_DECIMAL = 1 << 6,
    CTG_OPTION_ENCODING = 1 << 7,
    CTG_OPTION_RECORD_COLUMN = 1 << 8,
    CTG_OPTION_SCALE = 1 << 9,
};

struct ctg_sheet;

/** Takes the rows of a table that is none of the four kinds of data. Its record stays empty. */
typedef struct {
    bool (*knows)(const char *name); /**< Whether this is a name that the header would have. */
    bool (*take_header)(void *context, const struct ctg_sheet *sheet, ctg_error *error);
    bool (*take_row)(void *context, const struct ctg_sheet *sheet, ctg_error *error);
    void *context;
} ctg_row_visitor;

/** All zeros leaves everything to the file. */
typedef struct {
    const char *format; /**< A format's name. */
    double rate_hz;     /**< Of input that has no clock of its own. */
    /** Pass data on as it arrives. A table's record may then come in pieces of one name. */
    bool live;
    struct ctg_stream_watch *watch; /**< For every stream that a reader opens. */

    const char *sheet;    /**< Of a workbook: a name, or a number from 1. */
    const char *variable; /**< Of a MATLAB file: a name, or a path such as data.fhr. */

    /* For tables of text. */
    const char *encoding; /**< A name that iconv knows. A byte-order mark outranks it. */
    const char *columns;  /**< Names with commas between, in place of any header. */
    ctg_decimal_mark decimal;
    ctg_time_unit time_unit;
    ctg_date_order date_order;
    const char
        *record_column; /**< The columns that name records, with commas between; or "none". */
    const char *scale;  /**< A factor for the heart rates, or a list of NAME=FACTOR. */

    /* Set by whoever runs the analysis. Each pointer may be NULL. */
    const struct ctg_memory_input *in_memory; /**< A list, which is searched before the files. */
    struct ctg_pairing *pairing;
    bool by_row; /**< Pair the rows of a table with times too, which is else a recording. */
    const ctg_row_visitor *visitor;
    unsigned *used;     /**< Takes the bit of each option that the reader has a use for. */
    bool shares_rate;   /**< The rate may be meant for another input, so intervals ignore it. */
    bool takes_no_rows; /**< A recording need have no samples. */
    /** The channels are only to be listed, so a MATLAB file may give all its variables. */
    bool lists_channels;
    /** Warn of each column that beats or a trace have no place for. */
    bool warns_of_unused;
    /** Is set when a table has a column that names records. */
    bool *has_record_column;
    struct ctg_metadata *metadata; /**< Takes the facts in the header. */
} ctg_read_options;

static inline void ctg_note_used(const ctg_read_options *options, unsigned bits) {
    if (options->used)
        *options->used |= bits;
}

/** The bits of the options that are set. */
unsigned ctg_given_options(const ctg_read_options *options);

/** Of those, the ones that had no part in opening `record`, the first of an input in `format`. */
unsigned ctg_unused_options(const ctg_read_options *options, const char *format,
                            const ctg_record *record);

/** Warns of each. `prefix` goes before its name, as "test-" does in --test-rate. */
void ctg_warn_of_options(ctg_warnings *warnings, unsigned unused, const char *prefix);

/** Returns `options`, with whatever a user has set in `own` in their place. */
ctg_read_options ctg_override_options(ctg_read_options options, const ctg_read_options *own);

/** Whether two sets of options take the same rows and columns from a file. */
bool ctg_read_alike(const ctg_read_options *a, const ctg_read_options *b);

#endif
