#include "formats/text/csv.h"

#include <math.h>
#include <stdio.h>

#include "core/array.h"
#include "formats/text/groups.h"
#include "formats/text/layout.h"
#include "formats/text/preamble.h"
#include "formats/text/records.h"

enum { PROBE_SIZE = 4097 };

typedef struct {
    ctg_lines lines;
    ctg_layout layout;
    ctg_records records;
    size_t last_length; /* Of the last cell of the row before. */
    bool has_short_rows;
    bool is_ours, has_summary; /* Our own tables have no rows of totals, but any names. */
    ctg_groups groups;         /* If it has rows, they are read in place of the lines. */
    char file_name[CTG_NAME_SIZE];
    size_t blocks; /* Of LabChart's, after the first. */
} csv_reader;

/* Whether the last two whole lines are nothing but numbers, as no binary format's would be. */
static bool ends_in_numbers(const char *text) {
    size_t lines = 0;
    for (const char *at = text, *feed; (feed = strchr(at, '\n')); at = feed + 1) {
        bool is_plain = at + strspn(at, "0123456789+-.eE,; \t\r") == feed;
        lines = is_plain ? lines + (at + strcspn(at, "0123456789") < feed) : 0;
    }
    return lines >= 2;
}

static ctg_likeness probe(ctg_bytes head, const char *path) {
    (void)path;
    char text[PROBE_SIZE];
    if (!ctg_sample_text(head, text, sizeof text))
        return CTG_UNLIKE;
    size_t length = strcspn(text, "\r\n");
    if (text[length] && text[0] != '#' && ctg_is_known_header(text, length))
        return CTG_CERTAIN;
    if (strlen(text) == head.count && ends_in_numbers(text))
        return CTG_CERTAIN;
    return strpbrk(text, "0123456789") ? CTG_POSSIBLE : CTG_UNLIKE;
}

static bool is_header(const csv_reader *reader, const ctg_line *line) {
    static const char mark[] = "\xef\xbb\xbf";
    size_t length = reader->layout.header_length;
    size_t skip = line->length == length + 3 && memcmp(line->text, mark, 3) == 0 ? 3 : 0;
    return reader->layout.header && line->length == length + skip &&
           memcmp(line->text + skip, reader->layout.header, length) == 0;
}

/* The name of a record or an event may start as a comment does, but then has cells after it. */
static bool is_remark(ctg_sheet *sheet, const ctg_line *line) {
    if (!ctg_is_comment(line))
        return false;
    ctg_dialect dialect = ((const csv_reader *)sheet->source)->layout.dialect;
    ctg_use first = sheet->columns[0].use;
    return line->text[0] == '#' || (first != CTG_USE_RECORD && first != CTG_USE_KIND) ||
           ctg_split(line, &dialect, sheet->cells) != sheet->column_count;
}

/* Returns false for a last line that has lost cells. One that may have lost digits is kept. */
static bool is_whole(const csv_reader *reader, const ctg_sheet *sheet, size_t count) {
    if (sheet->options->visitor || sheet->holds_events)
        return true;
    if (count < sheet->column_count && !reader->has_short_rows) {
        ctg_warn(&sheet->record->warnings, "line %ld, the last, is cut short and is left out",
                 sheet->line);
        return false;
    }
    if (sheet->cells[count - 1].length < reader->last_length)
        ctg_warn(&sheet->record->warnings,
                 "line %ld, the last, has no line end; check that its last value is whole",
                 sheet->line);
    return true;
}

static void pad_row(csv_reader *reader, ctg_sheet *sheet, size_t count) {
    if (!reader->has_short_rows && !sheet->options->visitor)
        ctg_warn(&sheet->record->warnings,
                 "rows with too few cells, first on line %ld, are taken to lack their last ones",
                 sheet->line);
    reader->has_short_rows = true;
    for (size_t c = count; c < sheet->column_count; c++)
        sheet->cells[c] = (ctg_cell){.text = "", .number = NAN};
}

/* Each block of a LabChart export has its own lines of keys and its own times: it is a record. */
static bool take_key(csv_reader *reader, ctg_sheet *sheet, const ctg_line *line, ctg_error *error) {
    if (strncmp(line->text, "ChannelTitle=", strlen("ChannelTitle=")) == 0)
        return CTG_FAIL_AT(error, line->number,
                           "this block has other channels than the first; export it by itself");
    double rate_hz = ctg_stated_rate(line);
    if (rate_hz == 0)
        return true;
    sheet->rate_hz = sheet->options->rate_hz > 0 ? sheet->rate_hz : rate_hz;
    snprintf(sheet->name, sizeof sheet->name, "%.480s_%zu", reader->file_name,
             ++reader->blocks + 1);
    sheet->is_named = sheet->is_next = true;
    return true;
}

/* Our own rows have a name, and any kind or status. */
static bool is_complete(const ctg_sheet *sheet, size_t count) {
    int word = sheet->at[CTG_USE_KIND] >= 0 ? sheet->at[CTG_USE_KIND] : sheet->at[CTG_USE_STATUS];
    return sheet->cells[0].length > 0 &&
           (word < 0 || ((size_t)word < count && sheet->cells[word].length > 0));
}

static bool is_summary(csv_reader *reader, ctg_sheet *sheet, size_t count) {
    if ((reader->is_ours && is_complete(sheet, count)) || sheet->cells[0].type == CTG_CELL_NUMBER ||
        !ctg_is_summary(sheet->cells, count, reader->has_summary))
        return false;
    ctg_warn(&sheet->record->warnings, "line %ld sums up other rows, and is left out", sheet->line);
    return reader->has_summary = true;
}

static bool check_width(const ctg_sheet *sheet, size_t count, size_t filled, ctg_error *error) {
    if (count > CTG_MAX_COLUMNS)
        return CTG_FAIL_AT(error, sheet->line,
                           "has over %d channels, the limit; if a signal runs along each row, save "
                           "it as a column",
                           CTG_MAX_CHANNELS);
    return filled <= sheet->column_count ||
           CTG_FAIL_AT(error, sheet->line,
                       "has %zu cells for %zu columns; quote cells that hold the delimiter%s",
                       filled, sheet->column_count,
                       sheet->options->visitor ? "" : ", or name every column with `columns`");
}

static ctg_read next_line(csv_reader *reader, ctg_line *line, ctg_error *error) {
    return reader->groups.name_count > 0 ? ctg_groups_next(&reader->groups, &reader->lines, line)
                                         : ctg_lines_next(&reader->lines, line, error);
}

static ctg_read fetch_line(ctg_sheet *sheet, ctg_line *line, ctg_error *error) {
    csv_reader *reader = sheet->source;
    bool is_labchart = reader->layout.export == CTG_LABCHART;
    ctg_read result;
    for (sheet->blanks = 0; (result = next_line(reader, line, error)) == CTG_READ_OK;) {
        if (is_remark(sheet, line) || is_header(reader, line) || ctg_is_frequency_line(line->text))
            continue;
        if (is_labchart && ctg_is_labchart_key(line)) {
            if (!take_key(reader, sheet, line, error))
                return CTG_READ_FAILED;
            continue;
        }
        size_t count = ctg_split(line, &reader->layout.dialect, sheet->cells), filled = count;
        while (filled > 0 && filled <= CTG_MAX_COLUMNS && sheet->cells[filled - 1].length == 0)
            filled--;
        sheet->line = line->number;
        sheet->blanks += filled == 0;
        if (filled == 0 || is_summary(reader, sheet, ctg_min_size(filled, CTG_MAX_COLUMNS)))
            continue;
        if (is_labchart && filled > sheet->column_count && filled <= CTG_MAX_COLUMNS &&
            sheet->cells[sheet->column_count].text[0] == '#') {
            ctg_warn(&sheet->record->warnings, "comments at the ends of rows are left out");
            count = filled = sheet->column_count;
        }
        if (!check_width(sheet, count, filled, error))
            return CTG_READ_FAILED;
        if (line->is_unended && !is_whole(reader, sheet, count))
            return CTG_READ_END;
        if (count < sheet->column_count)
            pad_row(reader, sheet, count);
        reader->last_length = sheet->cells[count - 1].length;
        break;
    }
    return result;
}

static ctg_read fetch(ctg_sheet *sheet, ctg_error *error) {
    ctg_line line;
    return fetch_line(sheet, &line, error);
}

static bool group_rows(csv_reader *reader, ctg_sheet *sheet, ctg_error *error) {
    ctg_line line;
    ctg_read result;
    reader->lines.keeps = true;
    ctg_sheet_begin(sheet);
    while ((result = fetch_line(sheet, &line, error)) == CTG_READ_OK) {
        ctg_sheet_follow_name(sheet);
        if (!ctg_groups_add(&reader->groups, &reader->lines, &line, sheet->name, error))
            return false;
    }
    ctg_groups_sort(&reader->groups);
    /* One pair for each subject, as in a summary, makes one series. */
    bool is_one_series = sheet->options->pairing && reader->groups.count > 1 &&
                         reader->groups.name_count == reader->groups.count;
    for (size_t p = 0; is_one_series && p < sheet->name_part_count; p++)
        sheet->columns[sheet->name_parts[p].column].use = CTG_USE_NONE;
    return result == CTG_READ_END;
}

static bool visit_rows(ctg_sheet *sheet, ctg_error *error) {
    const ctg_row_visitor *visitor = sheet->options->visitor;
    if (!visitor->take_header(visitor->context, sheet, error))
        return false;
    ctg_read result;
    while ((result = fetch(sheet, error)) == CTG_READ_OK)
        if (!visitor->take_row(visitor->context, sheet, error))
            return false;
    return result == CTG_READ_END;
}

static bool is_ready(const ctg_sheet *sheet) {
    const ctg_lines *lines = &((const csv_reader *)sheet->source)->lines;
    const char *end = lines->text + lines->end, *feed;
    for (const char *at = lines->text + lines->start; (feed = memchr(at, '\n', (size_t)(end - at)));
         at = feed + 1)
        if (feed > at && !ctg_is_comment(&(ctg_line){.text = at}))
            return true;
    return lines->ended;
}

static ctg_read next(void *state, ctg_record *record, ctg_error *error) {
    ctg_records *records = &((csv_reader *)state)->records;
    return records->sheet.options->visitor ? CTG_READ_END
                                           : ctg_records_next(records, record, error);
}

static void close_reader(void *state) {
    csv_reader *reader = state;
    ctg_records_clear(&reader->records);
    ctg_groups_clear(&reader->groups);
    ctg_lines_close(&reader->lines);
    free(reader->layout.header);
    free(reader);
}

static bool read_first(csv_reader *reader, ctg_sheet *sheet, ctg_error *error) {
    reader->is_ours = ctg_sheet_is_ours(sheet);
    sheet->line = reader->lines.number + !reader->layout.header;
    if (sheet->options->visitor)
        return visit_rows(sheet, error);
    return (!sheet->needs_grouping || group_rows(reader, sheet, error)) &&
           next(reader, sheet->record, error) == CTG_READ_OK;
}

static void *open_reader(const ctg_input *input, ctg_record *record, ctg_error *error) {
    csv_reader *reader = ctg_allocate(1, sizeof *reader, error);
    if (!reader)
        return NULL;
    ctg_sheet *sheet = &reader->records.sheet;
    sheet->options = input->options;
    sheet->is_csv = true;
    sheet->source = reader;
    sheet->fetch = fetch;
    sheet->is_ready = is_ready;
    sheet->record = record;
    memcpy(reader->file_name, record->name, sizeof reader->file_name);
    if (ctg_lines_open(&reader->lines, input, error) &&
        ctg_find_layout(&reader->lines, sheet, &reader->layout, error) &&
        read_first(reader, sheet, error))
        return reader;
    close_reader(reader);
    return NULL;
}

const ctg_format ctg_format_csv = {
    .name = "csv",
    .endings = " csv tsv txt tab asc ",
    .probe = probe,
    .open = open_reader,
    .next = next,
    .close = close_reader,
};
