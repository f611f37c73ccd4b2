#include "formats/text/layout.h"

#include <math.h>
#include <stdio.h>

#include "core/array.h"
#include "formats/utf8.h"

enum {
    SAMPLE_LINES = 400,
    SAMPLE_BYTES = 4 * CTG_MAX_LINE_BYTES,
    LIVE_LINES = 8,
    JUDGED_LINES = 3,
    NAME_SIZE = sizeof(((ctg_column *)0)->name),
    NONE = -1,
};

static const char FULL_WIDTH_LEAD[] = "\xef\xbc";

/* The first lines that are not blank. Offsets stand for their text, which may move. */
typedef struct {
    ctg_lines *lines;
    ctg_sheet *sheet;
    ctg_dialect dialect;
    struct {
        size_t offset, end;
        ctg_line line;
        long last_number;
    } items[SAMPLE_LINES];
    int count;
    int header, units, first_row; /* Each may be NONE. */
    bool has_known_header;
} sample;

typedef struct {
    size_t width; /* Up to the last cell that is not empty. */
    size_t values, missing, texts;
} census;

bool ctg_is_comment(const ctg_line *line) {
    const char *text = line->text;
    if (text[0] != '#')
        return text[0] == '%' || (text[0] == '/' && text[1] == '/');
    /* A spreadsheet's errors, such as #DIV/0!, stand in place of values. */
    size_t word = strspn(text + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0");
    return strncmp(text, "#N/A", 4) != 0 && (word == 0 || !strchr("!?", text[1 + word]));
}

static bool is_known(const ctg_cell *cell) {
    char name[NAME_SIZE];
    ctg_column column;
    ctg_cell_copy(cell, true, name, sizeof name);
    ctg_column_describe(&column, name, NULL);
    return column.use != CTG_USE_VALUES ||
           (column.role != CTG_ROLE_NONE && !ctg_cell_is(cell, " bpm (bpm) [bpm] "));
}

bool ctg_is_known_header(const char *text, size_t length) {
    for (size_t at = 0, width; at < length; at += width + 1) {
        width = strcspn(text + at, ",;\t\r\n");
        if (is_known(&(ctg_cell){.text = text + at, .length = width}))
            return true;
    }
    return false;
}

static ctg_line line_of(const sample *lines, int index) {
    ctg_line line = lines->items[index].line;
    line.text = lines->lines->text + lines->items[index].offset;
    return line;
}

static bool is_comment(const sample *lines, int index) {
    ctg_line line = line_of(lines, index);
    return ctg_is_comment(&line);
}

/* Splits a line, less any comment sign, into the sheet's cells, and counts them by type. */
static census split(const sample *lines, int index, char delimiter) {
    ctg_line line = line_of(lines, index);
    size_t sign = ctg_is_comment(&line) ? strspn(line.text, "#%/") : 0;
    line.text += sign;
    line.length -= sign;
    ctg_dialect dialect = {.delimiter = delimiter};
    ctg_cell *cells = lines->sheet->cells;
    size_t count = ctg_min_size(ctg_split(&line, &dialect, cells), CTG_MAX_COLUMNS);
    census found = {0};
    for (size_t c = 0; c < count; c++) {
        if (cells[c].length == 0)
            continue;
        found.width = c + 1;
        if (cells[c].type == CTG_CELL_MISSING)
            found.missing++;
        else if (cells[c].type != CTG_CELL_TEXT || ctg_is_moment(&cells[c]))
            found.values++;
        else
            found.texts++;
    }
    return found;
}

static bool parts_line(const sample *lines, int index, char delimiter) {
    census found = split(lines, index, delimiter);
    ctg_line line = line_of(lines, index);
    if (delimiter == ' ')
        return found.width > 1 && (found.values > 0 || lines->count == 1);
    if (found.width < 2 &&
        (!memchr(line.text, delimiter, line.length) || lines->sheet->cells[0].is_quoted))
        return false;
    if (delimiter != ',' || found.texts == 0)
        return true;
    /* Commas may be decimal ones, in columns that spaces part. */
    found = split(lines, index, ' ');
    return found.texts > 0 || found.values < 2;
}

static size_t count_known(const sample *lines, census found) {
    size_t known = 0;
    for (size_t c = 0; c < found.width; c++)
        known += lines->sheet->cells[c].type == CTG_CELL_TEXT && is_known(&lines->sheet->cells[c]);
    return known;
}

static char find_delimiter(const sample *lines) {
    /* A clear header outweighs the marks that text in the rows may hold. */
    for (const char *delimiter = "\t;,"; *delimiter && lines->count > 0; delimiter++)
        if (count_known(lines, split(lines, 0, *delimiter)) > 1 && !is_comment(lines, 0) &&
            parts_line(lines, lines->count - 1, *delimiter))
            return *delimiter;
    for (const char *delimiter = "\t;|, "; *delimiter; delimiter++) {
        int judged = 0, parted = 0;
        for (int i = lines->count - 1; i >= 0 && judged < JUDGED_LINES; i--) {
            if (is_comment(lines, i))
                continue;
            judged++;
            parted += parts_line(lines, i, *delimiter);
        }
        if (parted > 0 && 2 * parted >= judged)
            return *delimiter;
    }
    /* Rows may leave out the empty cells at their ends. */
    for (const char *delimiter = "\t;,"; *delimiter && lines->count > 0; delimiter++)
        if (split(lines, 0, *delimiter).texts > 1 && is_known(&lines->sheet->cells[0]))
            return *delimiter;
    return '\n';
}

/* A first row that is mistyped must not pass for units: none has two digits together. */
static bool holds_units(const sample *lines, census found) {
    for (size_t c = 0; c < found.width; c++) {
        const ctg_cell *cell = &lines->sheet->cells[c];
        for (size_t i = 0; i < cell->length; i++)
            if (cell->text[i] == '#' ||
                strspn(cell->text + i, "0123456789.") > 1 + (cell->text[i] == '.') ||
                strncmp(cell->text + i, FULL_WIDTH_LEAD, 2) == 0)
                return false;
    }
    return found.values == 0 && found.texts > 0;
}

/* The header is, of the lines before any that has only values, the one with most known names. */
static void find_header(sample *lines) {
    char delimiter = lines->dialect.delimiter;
    int end = 0;
    size_t width = 0, best = 0;
    for (; end < lines->count; end++) {
        census found = split(lines, end, delimiter);
        if (!is_comment(lines, end) && found.texts == 0 && found.values > 0) {
            width = found.width;
            break;
        }
    }
    lines->header = lines->units = NONE;
    lines->has_known_header = false;
    for (int i = 0; i < end; i++) {
        census found = split(lines, i, delimiter);
        size_t known = count_known(lines, found);
        const ctg_cell *first = lines->sheet->cells;
        bool fits = found.width + 1 >= width && (found.width > 1 || width < 2);
        /* Channels may have numbers for labels, but "Time,12:00" is a note. */
        bool has_names = found.values == 0 || ctg_cell_is(first, " time_s record ") ||
                         (known > 0 && i + 1 == end && found.width > 2 && found.width == width);
        if (found.texts == 0 || !has_names ||
            (is_comment(lines, i) && (known == 0 || found.width != width)))
            continue;
        size_t score = 1 + 4 * known + 2 * (size_t)fits + !is_comment(lines, i);
        bool is_units = lines->header == i - 1 && width > 1;
        if (score > best || (score == best && known == 0 && !is_units)) {
            best = score;
            lines->header = i;
            lines->has_known_header = known > 0;
        }
        if (known == 0 && !fits && lines->header == i)
            lines->header = NONE;
    }
    int next = lines->header + 1;
    if (lines->header != NONE && next < lines->count && !is_comment(lines, next)) {
        if (holds_units(lines, split(lines, next, delimiter)))
            lines->units = next++;
    }
    for (; next < lines->count; next++) {
        census found = split(lines, next, delimiter);
        bool is_row = found.values + found.missing > found.texts || lines->header != NONE;
        if (!is_comment(lines, next) && is_row)
            break;
    }
    lines->first_row = next < lines->count ? next : NONE;
}

static void analyse(sample *lines) {
    lines->dialect.delimiter = find_delimiter(lines);
    find_header(lines);
    if (lines->dialect.delimiter != ',')
        return;
    /* "140,25" is one number under a header with one name, or if the user says so. */
    bool is_one_column = lines->dialect.decimal == ',' && lines->header == NONE;
    if (lines->has_known_header) {
        ctg_line header = line_of(lines, lines->header);
        is_one_column = !memchr(header.text, ',', header.length);
    }
    if (is_one_column && split(lines, lines->count - 1, '\n').texts == 0) {
        lines->dialect.delimiter = '\n';
        find_header(lines);
    }
}

static bool read_sample(sample *lines, ctg_error *error) {
    ctg_lines *from = lines->lines;
    while (lines->count < SAMPLE_LINES && from->start < SAMPLE_BYTES) {
        ctg_line line;
        ctg_read result = ctg_lines_next(from, &line, error);
        if (result == CTG_READ_FAILED)
            return false;
        if (result == CTG_READ_END)
            break;
        if (strspn(line.text, " \t,;\"") >= line.length)
            continue;
        lines->items[lines->count].offset = (size_t)(line.text - from->text);
        lines->items[lines->count].end = from->start;
        lines->items[lines->count].last_number = from->number;
        lines->items[lines->count++].line = line;
        if (!lines->sheet->options->live)
            continue;
        analyse(lines);
        if (lines->first_row != NONE &&
            (lines->has_known_header || lines->count - lines->first_row >= LIVE_LINES))
            return true;
    }
    analyse(lines);
    return lines->header != NONE || lines->first_row != NONE ||
           CTG_FAIL(error, "holds no table; check --input-format");
}

/* Takes the decimal mark from the first number that can be read in only one way. */
static void find_decimal(sample *lines) {
    for (int i = lines->first_row; i != NONE && i < lines->count && !lines->dialect.decimal; i++) {
        size_t width = is_comment(lines, i) ? 0 : split(lines, i, lines->dialect.delimiter).width;
        for (size_t c = 0; c < width && !lines->dialect.decimal; c++) {
            const ctg_cell *cell = &lines->sheet->cells[c];
            if (c < lines->sheet->column_count && ctg_holds_text(lines->sheet->columns[c].use))
                continue;
            ctg_dialect point = {'\t', '.', true}, comma = {'\t', ',', true};
            bool by_point = ctg_cell_of(cell->text, cell->length, &point).type == CTG_CELL_NUMBER;
            bool by_comma = ctg_cell_of(cell->text, cell->length, &comma).type == CTG_CELL_NUMBER;
            if (by_point != by_comma)
                lines->dialect.decimal = by_point ? '.' : ',';
        }
    }
}

static void warn_of_encoding(const sample *lines) {
    const char *text = lines->lines->text;
    size_t from = lines->header == NONE ? lines->lines->start : lines->items[lines->header].offset;
    for (size_t at = from, width; at < lines->lines->start; at += width) {
        width = (uint8_t)text[at] < 0x80 ? 1 : ctg_utf8_length(text + at, lines->lines->start - at);
        if (width == 0) {
            ctg_warn(&lines->sheet->record->warnings,
                     "text that is not UTF-8 is read as Latin-1; --encoding names another");
            return;
        }
    }
}

static void name_from_header(const sample *lines, size_t row_width) {
    ctg_sheet *sheet = lines->sheet;
    char delimiter = lines->dialect.delimiter, text[NAME_SIZE], unit[NAME_SIZE];
    size_t width = split(lines, lines->header, delimiter).width;
    ctg_line header = line_of(lines, lines->header);
    /* R writes no name above its row names, which it quotes. */
    size_t shift = row_width == width + 1 && header.text[0] == '"' &&
                   line_of(lines, lines->first_row).text[0] == '"';
    sheet->column_count = width + shift;
    ctg_column_describe(&sheet->columns[0], "", NULL);
    for (size_t c = 0; c < width; c++) {
        ctg_cell_copy(&sheet->cells[c], true, text, sizeof text);
        ctg_column_describe(&sheet->columns[c + shift], text, NULL);
    }
    size_t units = lines->units == NONE ? 0 : split(lines, lines->units, delimiter).width;
    for (size_t c = 0; c < units && c < sheet->column_count; c++) {
        memcpy(text, sheet->columns[c].name, sizeof text);
        ctg_cell_copy(&sheet->cells[c], true, unit, sizeof unit);
        ctg_column_describe(&sheet->columns[c], text, unit);
    }
    if (!sheet->columns[0].name[0])
        sheet->columns[0].use = CTG_USE_INDEX;
}

static bool name_from_option(ctg_sheet *sheet, size_t width, ctg_error *error) {
    size_t count = 0;
    for (const char *at = sheet->options->columns; count < CTG_MAX_COLUMNS; at++) {
        char name[NAME_SIZE];
        size_t length = strcspn(at, ",");
        ctg_utf8_copy(name, sizeof name, at, length);
        ctg_column_describe(&sheet->columns[count], name, NULL);
        if (!name[0] || strcmp(name, "-") == 0)
            sheet->columns[count].use = CTG_USE_NONE;
        count++;
        if (!*(at += length))
            break;
    }
    sheet->column_count = count;
    return count >= width || CTG_FAIL(error,
                                      "has %zu columns, and --columns names %zu; name each, "
                                      "with - for one to leave out",
                                      width, count);
}

/* With no header, a first column of moments, or of numbers that always rise, is the time. */
static bool name_by_content(const sample *lines, size_t width, ctg_error *error) {
    ctg_sheet *sheet = lines->sheet;
    sheet->column_count = width;
    bool rises = width > 1, counts = true, is_moment = false;
    double last = NAN;
    int rows = 0;
    for (int i = lines->first_row; i < lines->count; i++) {
        ctg_line line = line_of(lines, i);
        ctg_dialect dialect = lines->dialect;
        if (ctg_is_comment(&line) || (line.is_unended && rows > 2))
            continue;
        ctg_split(&line, &dialect, sheet->cells);
        is_moment = is_moment || ctg_is_moment(sheet->cells);
        rises = rises && (rows == 0 || sheet->cells[0].number > last);
        counts = counts && (rows == 0 || sheet->cells[0].number == last + 1);
        last = sheet->cells[0].number;
        rows++;
    }
    rises = rises && rows > 2 && !sheet->options->by_row;
    bool has_rate = sheet->options->rate_hz > 0;
    if (rises && counts && !has_rate && !sheet->options->time_unit)
        return CTG_FAIL_AT(error, lines->items[lines->first_row].line.number,
                           "the first column may count rows or seconds; give --rate, or "
                           "--time-unit s");
    /* Given a rate, a column that rises for a few rows is more likely a signal. */
    bool has_first = is_moment || (rises && (!has_rate || counts || rows >= SAMPLE_LINES / 2));
    if (width == 2 && !has_first && lines->dialect.delimiter == ',' && !lines->dialect.decimal)
        return CTG_FAIL_AT(
            error, lines->items[lines->first_row].line.number,
            "the comma may part two columns or mark decimals; say --decimal point or comma");
    for (size_t c = 0; c < width; c++) {
        char name[NAME_SIZE];
        snprintf(name, sizeof name, "ch%zu", c + !has_first);
        ctg_column_describe(&sheet->columns[c], name, NULL);
    }
    if (has_first)
        ctg_column_describe(sheet->columns, !is_moment && counts && has_rate ? "index" : "time",
                            NULL);
    return true;
}

static bool name_columns(sample *lines, ctg_error *error) {
    ctg_sheet *sheet = lines->sheet;
    size_t width = 0;
    for (int i = lines->first_row; i != NONE && i < lines->count; i++)
        if (!is_comment(lines, i) && (i == lines->first_row || lines->header == NONE))
            width = ctg_max_size(width, split(lines, i, lines->dialect.delimiter).width);
    if (lines->header != NONE)
        name_from_header(lines, width);
    find_decimal(lines);
    if (sheet->options->columns)
        return name_from_option(sheet, ctg_max_size(width, sheet->column_count), error);
    return lines->header != NONE || name_by_content(lines, width, error);
}

/* Goes back to just after the header or, if there is none, to the first row. */
static void rewind_to_rows(const sample *lines) {
    int above = lines->units != NONE ? lines->units : lines->header;
    int skipped = lines->header != NONE ? lines->header : lines->first_row;
    for (int i = 0; i < skipped; i++)
        if (!is_comment(lines, i) && split(lines, i, lines->dialect.delimiter).values > 0 &&
            lines->sheet->cells[0].type == CTG_CELL_NUMBER)
            ctg_warn(&lines->sheet->record->warnings, "line %ld is taken as a title, and left out",
                     lines->items[i].line.number);
    lines->lines->start =
        above != NONE ? lines->items[above].end : lines->items[lines->first_row].offset;
    lines->lines->number = above != NONE ? lines->items[above].last_number
                                         : lines->items[lines->first_row].line.number - 1;
    lines->lines->keeps = false;
}

static bool keep_header(const sample *lines, ctg_layout *layout, ctg_error *error) {
    if (lines->header == NONE)
        return true;
    ctg_line header = line_of(lines, lines->header);
    layout->header_length = header.length;
    return (layout->header = strndup(header.text, header.length)) || CTG_NO_MEMORY(error);
}

bool ctg_find_layout(ctg_lines *lines, ctg_sheet *sheet, ctg_layout *layout, ctg_error *error) {
    static const char marks[] = {0, '.', ','};
    sample first = {.lines = lines, .sheet = sheet};
    first.dialect.decimal = marks[sheet->options->decimal];
    first.dialect.decimal_given = first.dialect.decimal != 0;
    lines->keeps = true;
    if (!read_sample(&first, error))
        return false;
    warn_of_encoding(&first);
    if (!name_columns(&first, error) || !keep_header(&first, layout, error))
        return false;
    layout->dialect = first.dialect;
    rewind_to_rows(&first);
    return true;
}
