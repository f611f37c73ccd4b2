#include "formats/matlab/reader.h"

#include <math.h>

#include "formats/matlab/check.h"
#include "formats/matlab/extract.h"
#include "formats/matlab/facts.h"
#include "formats/matlab/listing.h"
#include "formats/matlab/table_text.h"
#include "formats/stream/utf8.h"
#include "formats/text/columns.h"
#include "formats/text/converted.h"
#include "formats/wfdb/reader.h"

typedef struct {
    mat_variables variables;
    mat_choice choice;
    ctg_channel channels[CTG_MAX_CHANNELS + 1];
    char *columns; /* Their names, as --columns would give them. */
    void *table;
    mat_listing *listing; /* In place of the table. */
} mat_reader;

static ctg_likeness probe(ctg_bytes head, const char *path) {
    /* A WFDB header beside it gives the gains and the labels that the file lacks. */
    return mat_version_of(head) == MAT_NO_VERSION ||
                   ctg_format_wfdb.probe(head, path) == CTG_CERTAIN
               ? CTG_UNLIKE
               : CTG_CERTAIN;
}

static bool has_namesake(const mat_choice *choice, const mat_variable *variable) {
    for (size_t i = 0; i < choice->count; i++)
        if (choice->items[i] != variable &&
            strcmp(mat_name(choice->items[i]), mat_name(variable)) == 0)
            return true;
    return false;
}

static bool name_columns(mat_reader *reader, bool starts_with_times, ctg_error *error) {
    const mat_choice *choice = &reader->choice;
    ctg_channel *channel = reader->channels;
    size_t size = mat_table_width(choice) * sizeof *channel, length = 0;
    if (!reader->columns && !(reader->columns = ctg_allocate(size, 1, error)))
        return false;
    for (size_t i = 0; i < choice->count; i++) {
        const mat_variable *variable = choice->items[i];
        if (!mat_name_channels(&reader->variables, variable, starts_with_times, channel, error))
            return false;
        if (mat_width(variable) == 1 && has_namesake(choice, variable))
            ctg_utf8_copy(channel->label, sizeof channel->label, variable->path, MAT_PATH_SIZE);
        for (size_t c = 0; c < mat_width(variable); c++, channel++) {
            char *name = reader->columns + length;
            length += (size_t)snprintf(name, size - length, channel->unit[0] ? "%s (%s)" : "%s",
                                       channel->label, channel->unit);
            while ((name = strchr(name, ',')))
                *name = ' ';
            reader->columns[length++] = ',';
        }
    }
    reader->columns[length - 1] = '\0';
    return true;
}

static bool find_column(const char *columns, ctg_use use, ctg_column *column) {
    for (const char *at = columns; at; at = strchr(at, ',')) {
        char name[sizeof column->name];
        at += *at == ',';
        ctg_utf8_copy(name, sizeof name, at, strcspn(at, ","));
        ctg_column_describe(column, name, NULL);
        if (column->use == use || (use == CTG_USE_RR && column->guess == use))
            return true;
    }
    return false;
}

static bool has_times(const char *columns) {
    ctg_column column;
    return find_column(columns, CTG_USE_TIME, &column);
}

/* Sets the options' rate from the file's, unless the user has given one. */
static bool find_rate(const mat_reader *reader, ctg_read_options *options, ctg_warnings *warnings,
                      ctg_error *error) {
    const mat_choice *choice = &reader->choice;
    const mat_variable *samples = choice->items[choice->count > 1 && mat_is_time(choice->items[0])];
    mat_rate rate;
    if (options->rate_hz > 0) {
        if (mat_find_rate(&reader->variables, samples, &rate, NULL) && rate.source &&
            rate.hz != options->rate_hz)
            ctg_warn(warnings, "`rate` is used in place of %s, which is %g", rate.source->path,
                     rate.hz);
        return true;
    }
    if (has_times(options->columns) && mat_table_width(choice) > 1)
        return true;
    if (!mat_find_rate(&reader->variables, samples, &rate, error))
        return false;
    if (!rate.source)
        return true;
    /* Beside intervals, a rate is most likely that of the signal in which the beats were found. */
    options->shares_rate = true;
    ctg_column intervals;
    bool has_intervals = find_column(options->columns, CTG_USE_RR, &intervals);
    if (has_intervals && intervals.unit_s == 0 && !intervals.counts_samples)
        ctg_warn(warnings,
                 "the intervals are read as times; if they count samples at %s, give `columns` "
                 "rr_samples",
                 rate.source->path);
    if (rate.is_shared && !has_intervals && !has_times(options->columns))
        ctg_warn(warnings,
                 "%s, %g Hz, is taken as the rate of %s, but may be that of a longer variable; if "
                 "so, give `rate`",
                 rate.source->path, rate.hz, samples->path);
    options->rate_hz = rate.hz;
    return true;
}

/* The mean step of a matrix's first channel if that always rises, as times do; else NaN. */
static double first_step(const mat_variables *variables, const mat_variable *matrix) {
    enum { JUDGED_ROWS = 400, FEWEST_ROWS = 3 };
    size_t stride = matrix->columns > matrix->rows ? matrix->rows : 1;
    size_t rows = ctg_min_size(mat_length(matrix), JUDGED_ROWS);
    double first = NAN, last = -INFINITY, value;
    for (size_t row = 0; row < rows; row++) {
        if (!mat_read_values(variables, matrix, row * stride, 1, &value, NULL) || !(value > last))
            return NAN;
        first = row == 0 ? value : first;
        last = value;
    }
    return rows >= FEWEST_ROWS ? (last - first) / (double)(rows - 1) : NAN;
}

/* Takes the first channel of a matrix for its times if no other reading is likely. */
static bool find_times_within(mat_reader *reader, double rate_hz, ctg_warnings *warnings,
                              ctg_error *error) {
    const mat_variable *matrix = reader->choice.items[0];
    if (reader->choice.count > 1 || mat_width(matrix) == 1 || has_times(reader->columns))
        return true;
    double step = first_step(&reader->variables, matrix);
    if (isnan(step))
        return true;
    /* Steps of 1 may count rows. */
    bool are_times = rate_hz > 0 ? fabs(step * rate_hz - 1) < 0.01 : step != 1;
    if (are_times && !name_columns(reader, true, error))
        return false;
    ctg_warn(warnings,
             "the first channel of %s rises steadily, and is taken as %s; `columns` can name each "
             "channel",
             matrix->path, has_times(reader->columns) ? "the time" : "a signal");
    return true;
}

static bool open_table(mat_reader *reader, ctg_read_options options, ctg_record *record,
                       ctg_error *error) {
    mat_choice *choice = &reader->choice;
    ctg_warnings *warnings = &record->warnings;
    if (!mat_choose(&reader->variables, options.variable, choice, warnings, error) ||
        !name_columns(reader, false, error))
        return false;
    bool is_named = options.columns != NULL;
    options.variable = NULL;
    options.columns = is_named ? options.columns : reader->columns;
    if (!find_rate(reader, &options, warnings, error) ||
        (!is_named && !find_times_within(reader, options.rate_hz, warnings, error)))
        return false;
    if (choice->items[0]->rows == choice->items[0]->columns && mat_width(choice->items[0]) > 1)
        ctg_warn(warnings, "%s is square, and its columns are taken as the channels",
                 choice->items[0]->path);
    ctg_stream *text =
        mat_table_text(&reader->variables, choice, ctg_converted_decimal(&options), error);
    return (reader->table = ctg_converted_open(text, &options, record, error)) != NULL;
}

/* A user who cannot read a file yet needs the list of its variables most. */
static bool open_table_or_list(mat_reader *reader, const ctg_read_options *options,
                               ctg_record *record, ctg_error *error) {
    ctg_error fault;
    if (open_table(reader, *options, record, &fault))
        return true;
    if (options->lists_channels && !options->variable)
        reader->listing = mat_list(&reader->variables, options->rate_hz, record, &fault);
    if (reader->listing)
        ctg_warn(&record->warnings, "these are its variables; it cannot be read as it is: %s",
                 fault.message);
    return reader->listing || CTG_FAIL_AT(error, fault.line, "%s", fault.message);
}

static ctg_read next(void *state, ctg_record *record, ctg_error *error) {
    mat_reader *reader = state;
    return reader->table ? ctg_converted_next(reader->table, record, error) : CTG_READ_END;
}

static void close_reader(void *state) {
    mat_reader *reader = state;
    if (reader->table)
        ctg_converted_close(reader->table);
    mat_variables_clear(&reader->variables);
    free(reader->columns);
    free(reader->listing);
    free(reader);
}

static void *open_reader(const ctg_input *input, ctg_record *record, ctg_error *error) {
    mat_reader *reader = ctg_allocate(1, sizeof *reader, error);
    if (!reader)
        return NULL;
    if (mat_variables_read(input, &reader->variables, error) &&
        open_table_or_list(reader, input->options, record, error))
        return reader;
    close_reader(reader);
    return NULL;
}

/* Its content always tells. The ending is also that of WFDB signal files, and of text. */
const ctg_format ctg_format_mat = {
    .name = "mat",
    .endings = "",
    .probe = probe,
    .open = open_reader,
    .next = next,
    .close = close_reader,
};
