#include "formats/input/span_table.h"

#include <math.h>

#include "core/array.h"
#include "formats/input/reader.h"
#include "formats/stream/names.h"
#include "formats/text/sheet.h"
#include "formats/text/words.h"

typedef struct {
    char *record;
    ctg_time_range range;
    long line;
} span_row;

struct ctg_span_table {
    span_row *rows; /* In order of name, once it has been read. */
    size_t count, capacity;
};

enum { RECORD, START, END, MEANINGS };

typedef struct {
    struct ctg_span_table *table;
    int columns[MEANINGS]; /* -1 if absent. */
} span_reader;

/* Only plain names count, so that a column such as "end_of_stage" is not taken for the end. */
static int meaning_of(const ctg_column *column) {
    static const char *const names[MEANINGS] = {" record ", " start from ", " end to "};
    ctg_words words = ctg_words_of(column->channel.label, strlen(column->channel.label));
    bool has_unit = words.count == 2 && column->unit_s > 0;
    int meaning = RECORD;
    while (meaning < MEANINGS &&
           !ctg_words_are(&words, 0, has_unit ? 1 : words.count, names[meaning]))
        meaning++;
    return meaning;
}

static bool knows(const char *name) {
    ctg_column column;
    ctg_column_describe(&column, name, NULL);
    return meaning_of(&column) < MEANINGS;
}

static bool take_header(void *context, const ctg_sheet *sheet, ctg_error *error) {
    int *columns = ((span_reader *)context)->columns;
    for (size_t c = 0; c < sheet->column_count; c++) {
        int meaning = meaning_of(&sheet->columns[c]);
        if (meaning == MEANINGS)
            continue;
        if (columns[meaning] >= 0)
            return CTG_FAIL_AT(error, sheet->line,
                               "columns '%s' and '%s' give the same; remove one",
                               sheet->columns[columns[meaning]].name, sheet->columns[c].name);
        if (meaning != RECORD && isnan(sheet->columns[c].unit_s))
            return CTG_FAIL_AT(error, sheet->line, "column '%s' has no unit of time; give seconds",
                               sheet->columns[c].name);
        columns[meaning] = (int)c;
    }
    /* An end under another name must not pass for a span without one. */
    for (size_t c = 0; (columns[START] < 0) != (columns[END] < 0) && c < sheet->column_count; c++) {
        const ctg_column *column = &sheet->columns[c];
        ctg_use use = column->use == CTG_USE_VALUES ? column->guess : column->use;
        if (use == CTG_USE_DURATION || use == (columns[START] < 0 ? CTG_USE_START : CTG_USE_END))
            return CTG_FAIL_AT(error, sheet->line,
                               "column '%s' is not read; give start_s and end_s", column->name);
    }
    return (columns[RECORD] >= 0 && (columns[START] >= 0 || columns[END] >= 0)) ||
           CTG_FAIL_AT(error, sheet->line,
                       "a table of spans starts with a header such as record,start_s,end_s");
}

/* An empty cell leaves `time_s` as it is. */
static bool read_time(const ctg_sheet *sheet, int at, double *time_s, ctg_error *error) {
    if (at < 0 || sheet->cells[at].length == 0)
        return true;
    const ctg_cell *cell = &sheet->cells[at];
    const ctg_column *column = &sheet->columns[at];
    char text[40];
    ctg_cell_copy(cell, true, text, sizeof text);
    *time_s = cell->type == CTG_CELL_NUMBER
                  ? cell->number * (column->unit_s > 0 ? column->unit_s : 1)
                  : ctg_parse_seconds(text);
    return (*time_s >= 0 && *time_s <= CTG_MAX_DURATION_S) ||
           CTG_FAIL_AT(error, sheet->line,
                       "%s is '%s'; give seconds or h:mm:ss from the recording's start",
                       column->name, text);
}

static bool take_row(void *context, const ctg_sheet *sheet, ctg_error *error) {
    const span_reader *reader = context;
    struct ctg_span_table *table = reader->table;
    char name[CTG_NAME_SIZE];
    ctg_cell_copy(&sheet->cells[reader->columns[RECORD]], true, name, sizeof name);
    span_row row = {.range = {0, INFINITY}, .line = sheet->line};
    if (!name[0])
        return CTG_FAIL_AT(error, sheet->line, "names no record");
    if (!read_time(sheet, reader->columns[START], &row.range.from_s, error) ||
        !read_time(sheet, reader->columns[END], &row.range.to_s, error))
        return false;
    if (row.range.to_s <= row.range.from_s)
        return CTG_FAIL_AT(error, sheet->line, "the span of '%s' must end after it starts", name);
    if (!CTG_RESERVE(table->rows, table->capacity, table->count + 1, error))
        return false;
    if (!(row.record = strdup(name)))
        return CTG_NO_MEMORY(error);
    table->rows[table->count++] = row;
    return true;
}

static int by_name(const void *left, const void *right) {
    return strcmp(((const span_row *)left)->record, ((const span_row *)right)->record);
}

static int by_name_and_line(const void *left, const void *right) {
    long a = ((const span_row *)left)->line, b = ((const span_row *)right)->line;
    int order = by_name(left, right);
    return order ? order : (a > b) - (a < b);
}

static bool sort_rows(const struct ctg_span_table *table, ctg_error *error) {
    if (table->count == 0)
        return CTG_FAIL(error, "lists no spans");
    qsort(table->rows, table->count, sizeof *table->rows, by_name_and_line);
    for (const span_row *row = table->rows + 1; row < table->rows + table->count; row++)
        if (by_name(row - 1, row) == 0)
            return CTG_FAIL_AT(error, row->line,
                               "record '%s' already has a span, on line %ld; give each record one",
                               row->record, row[-1].line);
    return true;
}

static bool read_table(const ctg_settings *settings, ctg_error *error) {
    const char *path = settings->spans_path;
    span_reader context = {settings->spans, {-1, -1, -1}};
    const ctg_row_visitor visitor = {knows, take_header, take_row, &context};
    /* The other reading options are for the records. */
    const ctg_read_options reading = {
        .format = ctg_has_ending(path, " xlsx xlsm xls xlsb ods numbers ") ? NULL : "csv",
        .encoding = settings->reading.encoding,
        .decimal = settings->reading.decimal,
        .in_memory = settings->reading.in_memory,
        .visitor = &visitor};
    ctg_reader *reader = ctg_reader_open_as(path, NULL, &reading, error);
    ctg_record *record = NULL;
    bool done = reader && ctg_reader_next(reader, &record, error) == CTG_READ_OK;
    if (done)
        ctg_report_warnings(settings->observer, path, &record->warnings, NULL);
    ctg_reader_close(reader);
    return done && sort_rows(settings->spans, error);
}

bool ctg_load_spans(ctg_settings *settings) {
    if (!settings->spans_path)
        return true;
    ctg_error error;
    settings->spans = ctg_allocate(1, sizeof *settings->spans, &error);
    return (settings->spans && read_table(settings, &error)) ||
           ctg_report_error(settings->observer, settings->spans_path, &error);
}

void ctg_unload_spans(ctg_settings *settings) {
    struct ctg_span_table *table = settings->spans;
    if (!table)
        return;
    for (size_t i = 0; i < table->count; i++)
        free(table->rows[i].record);
    free(table->rows);
    free(table);
    settings->spans = NULL;
}

bool ctg_narrow_to_span(const ctg_settings *settings, const char *record, ctg_time_range *range,
                        ctg_error *error) {
    const struct ctg_span_table *table = settings->spans;
    if (!table)
        return true;
    const span_row key = {.record = (char *)record};
    const span_row *row = bsearch(&key, table->rows, table->count, sizeof key, by_name);
    if (!row)
        return CTG_FAIL(error, "%s has no span for record '%s'; add a row, or leave the record out",
                        settings->spans_path, record);
    range->from_s = fmax(range->from_s, row->range.from_s);
    range->to_s = fmin(range->to_s, row->range.to_s);
    return range->from_s < range->to_s ||
           CTG_FAIL(error, "the span of record '%s' lies outside `from` and `to`", record);
}
