#include "formats/text/csv.h"

#include <math.h>

#include "core/array.h"
#include "formats/text/layout.h"
#include "formats/text/records.h"

enum { PROBE_SIZE = 4097 };

typedef struct {
    ctg_lines lines;
    ctg_layout layout;
    ctg_records records;
    size_t last_length; /* Of the last cell of the row before. */
    bool has_short_rows;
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
    if (!reader->has_short_rows)
        ctg_warn(&sheet->record->warnings,
                 "rows with too few cells, first on line %ld, are taken to lack their last ones",
                 sheet->line);
    reader->has_short_rows = true;
    for (size_t c = count; c < sheet->column_count; c++)
        sheet->cells[c] = (ctg_cell){.text = "", .number = NAN};
}

static ctg_read fetch(ctg_sheet *sheet, ctg_error *error) {
    csv_reader *reader = sheet->source;
    ctg_line line;
    ctg_read result;
    for (sheet->blanks = 0;
         (result = ctg_lines_next(&reader->lines, &line, error)) == CTG_READ_OK;) {
        if (is_remark(sheet, &line) || is_header(reader, &line))
            continue;
        size_t count = ctg_split(&line, &reader->layout.dialect, sheet->cells), filled = count;
        while (filled > 0 && filled <= CTG_MAX_COLUMNS && sheet->cells[filled - 1].length == 0)
            filled--;
        sheet->line = line.number;
        if (filled == 0) {
            sheet->blanks++;
            continue;
        }
        if (count > CTG_MAX_COLUMNS) {
            ctg_error_set(error, line.number, "has over %d channels, the limit", CTG_MAX_CHANNELS);
            return CTG_READ_FAILED;
        }
        if (filled > sheet->column_count) {
            ctg_error_set(error, line.number,
                          "has %zu cells for %zu columns; quote cells that hold the delimiter, or "
                          "name every column with --columns",
                          filled, sheet->column_count);
            return CTG_READ_FAILED;
        }
        if (line.is_unended && !is_whole(reader, sheet, count))
            return CTG_READ_END;
        if (count < sheet->column_count)
            pad_row(reader, sheet, count);
        reader->last_length = sheet->cells[count - 1].length;
        break;
    }
    return result;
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
    return ctg_records_next(&((csv_reader *)state)->records, record, error);
}

static void close_reader(void *state) {
    csv_reader *reader = state;
    ctg_records_clear(&reader->records);
    ctg_lines_close(&reader->lines);
    free(reader->layout.header);
    free(reader);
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
    if (ctg_lines_open(&reader->lines, input, error) &&
        ctg_find_layout(&reader->lines, sheet, &reader->layout, error) &&
        next(reader, record, error) == CTG_READ_OK)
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
