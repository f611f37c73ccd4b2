#include "core/read_options.h"

#include <math.h>

#include "core/array.h"

/* In the order of their bits. */
static const struct {
    const char *name, *reason;
} described[] = {
    {"rate", "the input has times or a rate of its own"},
    {"sheet", "the input is no workbook"},
    {"variable", "the input is no MATLAB file"},
    {"columns", "the input is no table, or names its own"},
    {"time-unit", "no time of the input is a bare number"},
    {"date-order", "no time of the input has a date"},
    {"decimal", "the input has no numbers that could be read in two ways"},
    {"encoding", "the input is not text, or marks its own encoding"},
    {"record-column", "the input is no table"},
    {"scale", "the input is no table with such a column"},
};

unsigned ctg_given_options(const ctg_read_options *options) {
    const bool is_given[CTG_COUNT(described)] = {
        options->rate_hz > 0,   options->sheet,      options->variable, options->columns,
        options->time_unit,     options->date_order, options->decimal,  options->encoding,
        options->record_column, options->scale};
    unsigned given = 0;
    for (size_t i = 0; i < CTG_COUNT(is_given); i++)
        given |= (unsigned)is_given[i] << i;
    return given;
}

static bool has_rate(const ctg_recording *recording, double rate_hz) {
    for (size_t c = 0; c < recording->channel_count; c++)
        if (fabs(recording->channels[c].rate_hz - rate_hz) <= 1e-3 * rate_hz)
            return true;
    return false;
}

unsigned ctg_unused_options(const ctg_read_options *options, const char *format,
                            const ctg_record *record) {
    unsigned used = options->used ? *options->used : 0;
    if (strcmp(format, "packets") == 0)
        used |= CTG_OPTION_RATE;
    if (strcmp(format, "xlsx") == 0)
        used = (used | CTG_OPTION_SHEET) & ~(unsigned)CTG_OPTION_ENCODING;
    if (strcmp(format, "mat") == 0)
        used = (used | CTG_OPTION_VARIABLE) & ~(unsigned)CTG_OPTION_ENCODING;
    /* A rate that the input confirms changes nothing. */
    if ((record->kinds & CTG_RECORDING && has_rate(&record->recording, options->rate_hz)) ||
        (record->kinds & CTG_TRACE && options->rate_hz == CTG_TRACE_HZ))
        used |= CTG_OPTION_RATE;
    return ctg_given_options(options) & ~used;
}

void ctg_warn_of_options(ctg_warnings *warnings, unsigned unused, const char *prefix) {
    for (size_t i = 0; i < CTG_COUNT(described); i++)
        if (unused & 1U << i)
            ctg_warn(warnings, "`%s%s` is not used, as %s", prefix, described[i].name,
                     described[i].reason);
}

ctg_read_options ctg_override_options(ctg_read_options options, const ctg_read_options *own) {
    options.format = own->format ? own->format : options.format;
    options.rate_hz = own->rate_hz > 0 ? own->rate_hz : options.rate_hz;
    options.sheet = own->sheet ? own->sheet : options.sheet;
    options.variable = own->variable ? own->variable : options.variable;
    options.columns = own->columns ? own->columns : options.columns;
    options.time_unit = own->time_unit ? own->time_unit : options.time_unit;
    options.date_order = own->date_order ? own->date_order : options.date_order;
    options.decimal = own->decimal ? own->decimal : options.decimal;
    options.encoding = own->encoding ? own->encoding : options.encoding;
    options.record_column = own->record_column ? own->record_column : options.record_column;
    options.scale = own->scale ? own->scale : options.scale;
    return options;
}

static bool are_equal(const char *a, const char *b) {
    return a && b ? strcmp(a, b) == 0 : a == b;
}

/* `scale` is left out: it changes values, but not which rows there are. */
bool ctg_read_alike(const ctg_read_options *a, const ctg_read_options *b) {
    return are_equal(a->format, b->format) && a->rate_hz == b->rate_hz &&
           are_equal(a->sheet, b->sheet) && are_equal(a->variable, b->variable) &&
           are_equal(a->columns, b->columns) && a->time_unit == b->time_unit &&
           a->date_order == b->date_order && a->decimal == b->decimal &&
           are_equal(a->encoding, b->encoding) && are_equal(a->record_column, b->record_column);
}
