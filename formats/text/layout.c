#include "formats/text/layout.h"

#include <math.h>

#include "core/array.h"
#include "formats/stream/utf8.h"
#include "formats/text/naming.h"
#include "formats/text/preamble.h"
#include "formats/text/transpose.h"
#include "formats/text/words.h"

enum {
    HEAD_BYTES = 4 * CTG_MAX_LINE_BYTES,
    LIVE_LINES = 8,
    JUDGED_LINES = 3,
    TITLE_LINES = 20,
    NAME_SIZE = sizeof(((ctg_column *)0)->name),
};

static const char FULL_WIDTH_LEAD[] = "\xef\xbc";

static bool is_known(const ctg_cell *cell, const ctg_row_visitor *visitor) {
    char name[NAME_SIZE];
    ctg_column column;
    ctg_cell_copy(cell, true, name, sizeof name);
    if (visitor)
        return visitor->knows(name);
    ctg_column_describe(&column, name, NULL);
    return column.use != CTG_USE_VALUES ||
           (column.role != CTG_ROLE_NONE && !ctg_cell_is(cell, " bpm (bpm) [bpm] "));
}

bool ctg_is_known_header(const char *text, size_t length) {
    for (size_t at = 0, width; at < length; at += width + 1) {
        width = strcspn(text + at, ",;\t\r\n");
        if (is_known(&(ctg_cell){.text = text + at, .length = width}, NULL))
            return true;
    }
    return false;
}

static bool parts_line(const ctg_head *head, int index, char delimiter) {
    ctg_census found = ctg_head_split_at(head, index, delimiter);
    ctg_line line = ctg_head_line(head, index);
    if (delimiter == ' ')
        return found.width > 1 && (found.values > 0 || head->count == 1);
    if (found.width < 2 &&
        (!memchr(line.text, delimiter, line.length) || head->sheet->cells[0].is_quoted))
        return false;
    if (delimiter != ',' || found.texts == 0)
        return true;
    /* Commas may be decimal ones, in columns that spaces part. */
    found = ctg_head_split_at(head, index, ' ');
    return found.texts > 0 || found.values < 2;
}

static size_t count_known(const ctg_head *head, ctg_census found) {
    size_t known = 0;
    for (size_t c = 0; c < found.width; c++)
        known += head->sheet->cells[c].type == CTG_CELL_TEXT &&
                 is_known(&head->sheet->cells[c], head->sheet->options->visitor);
    return known;
}

static char find_delimiter(const ctg_head *head) {
    if (head->stated_delimiter)
        return head->stated_delimiter;
    /* A clear header outweighs the marks that text in the rows may hold. */
    for (int i = 0; i < head->count && i < TITLE_LINES; i++)
        for (const char *delimiter = "\t;,"; *delimiter; delimiter++)
            if (count_known(head, ctg_head_split_at(head, i, *delimiter)) > 1 &&
                !ctg_head_is_comment(head, i) && parts_line(head, head->count - 1, *delimiter))
                return *delimiter;
    for (const char *delimiter = "\t;|, "; *delimiter; delimiter++) {
        int judged = 0, parted = 0;
        for (int i = head->count - 1; i >= 0 && judged < JUDGED_LINES; i--) {
            if (ctg_head_is_comment(head, i))
                continue;
            judged++;
            parted += parts_line(head, i, *delimiter);
        }
        if (parted > 0 && 2 * parted >= judged)
            return *delimiter;
    }
    /* Rows may leave out the empty cells at their ends. */
    for (const char *delimiter = "\t;,"; *delimiter && head->count > 0; delimiter++)
        if (ctg_head_split_at(head, 0, *delimiter).texts > 1 &&
            is_known(&head->sheet->cells[0], head->sheet->options->visitor))
            return *delimiter;
    return '\n';
}

/* A first row that is mistyped must not pass for units: none has two digits together, but for
 * the step between samples. */
static bool holds_units(const ctg_head *head, ctg_census found) {
    for (size_t c = 0; c < found.width; c++) {
        const ctg_cell *cell = &head->sheet->cells[c];
        bool is_step = c == 0 && found.texts > 1 &&
                       ctg_span_seconds(cell->text + (cell->text[0] == '('),
                                        cell->length - (cell->text[0] == '(')) > 0;
        for (size_t i = 0; i < cell->length && !is_step; i++)
            if (cell->text[i] == '#' ||
                strspn(cell->text + i, "0123456789.") > 1 + (cell->text[i] == '.') ||
                strncmp(cell->text + i, FULL_WIDTH_LEAD, 2) == 0)
                return false;
    }
    return found.values == 0 && found.texts > 0;
}

/* Whether the header has a column that no row can leave empty. */
static bool needs_values(const ctg_head *head) {
    size_t width = ctg_head_split(head, head->header).width;
    for (size_t c = 0; c < width; c++) {
        char name[NAME_SIZE];
        ctg_column column;
        ctg_cell_copy(&head->sheet->cells[c], true, name, sizeof name);
        ctg_column_describe(&column, name, NULL);
        if (column.use == CTG_USE_TIME || column.use == CTG_USE_START)
            return true;
    }
    return false;
}

static bool is_row_of_units(const ctg_head *head, int index) {
    ctg_census found = ctg_head_split(head, index);
    const ctg_cell *cells = head->sheet->cells;
    /* In a table of text, any other word may be a value. */
    for (size_t c = 0; head->sheet->options->visitor && c < found.width; c++) {
        ctg_words words = ctg_words_of(cells[c].text, cells[c].length);
        if (isnan(ctg_unit_seconds(words.text)) && !ctg_words_have(&words, " ppm hz "))
            return false;
    }
    bool is_dashes =
        found.values + found.texts == 0 && cells[found.width - (found.width > 0)].text[0] == '-';
    return holds_units(head, found) || (is_dashes && needs_values(head));
}

/*
 * Returns the first line that has only values or, where every row holds text, the first of the last
 * lines that have values and one width. Failing both, it is the count of lines.
 */
static int find_values(const ctg_head *head, size_t *width) {
    int first = head->count;
    bool is_in_run = false;
    *width = 0;
    for (int i = 0; i < head->count; i++) {
        ctg_census found = ctg_head_split(head, i);
        if (ctg_head_is_comment(head, i))
            continue;
        if (found.texts == 0 && found.values > 0) {
            *width = found.width;
            return i;
        }
        if (found.values > 0 && (!is_in_run || found.width > *width) &&
            !ctg_is_summary(head->sheet->cells, found.width, false)) {
            first = i;
            *width = found.width;
        }
        is_in_run = found.values > 0 || (is_in_run && found.missing > 0);
    }
    /* A header may have numbers among its names. */
    if (first < head->count && count_known(head, ctg_head_split(head, first)) > 0 &&
        ctg_cell_is(head->sheet->cells, " time_s record "))
        first++;
    return first;
}

/* The header is, of the lines before the values, the one with most known names. */
static void find_header(ctg_head *head) {
    char delimiter = head->dialect.delimiter;
    size_t width, best = 0;
    int end = find_values(head, &width);
    head->header = head->units = CTG_NO_LINE;
    head->has_known_header = false;
    for (int i = 0; i < end; i++) {
        ctg_census found = ctg_head_split_at(head, i, delimiter);
        size_t known = count_known(head, found);
        const ctg_cell *first = head->sheet->cells;
        bool fits = found.width + 1 >= width && (found.width > 1 || width < 2);
        /* Channels may have numbers for labels, but "Time,12:00" is a note. */
        bool has_names = found.values == 0 || ctg_cell_is(first, " time_s record ") ||
                         (known > 0 && i + 1 == end && found.width > 2 && found.width == width);
        if (found.texts == 0 || !has_names ||
            (ctg_head_is_comment(head, i) && (known == 0 || found.width != width)))
            continue;
        size_t score = 1 + 4 * known + 2 * (size_t)fits + !ctg_head_is_comment(head, i);
        bool is_units = head->header == i - 1 && width > 1;
        if (score > best || (score == best && known == 0 && !is_units)) {
            best = score;
            head->header = i;
            head->has_known_header = known > 0;
        }
        if (known == 0 && !fits && head->header == i)
            head->header = CTG_NO_LINE;
    }
    int next = head->header + 1;
    if (head->header != CTG_NO_LINE && next < head->count && !ctg_head_is_comment(head, next)) {
        if (is_row_of_units(head, next))
            head->units = next++;
    }
    for (; next < head->count; next++) {
        ctg_census found = ctg_head_split_at(head, next, delimiter);
        bool is_row = found.values + found.missing > found.texts || head->header != CTG_NO_LINE;
        if (!ctg_head_is_comment(head, next) && is_row)
            break;
    }
    head->first_row = next < head->count ? next : CTG_NO_LINE;
}

static void analyse(ctg_head *head) {
    head->dialect.delimiter = find_delimiter(head);
    if (ctg_find_export(head))
        return;
    find_header(head);
    if (head->dialect.delimiter != ',')
        return;
    /* "140,25" is one number under a header with one name, or if the user says so. */
    bool is_one_column = head->dialect.decimal == ',' && head->header == CTG_NO_LINE;
    if (head->has_known_header) {
        ctg_line header = ctg_head_line(head, head->header);
        is_one_column = !memchr(header.text, ',', header.length);
    }
    if (is_one_column && ctg_head_split_at(head, head->count - 1, '\n').texts == 0) {
        head->dialect.delimiter = '\n';
        find_header(head);
    }
}

/* Excel reads such a first line, and so programs write it. */
static bool states_delimiter(const ctg_line *line, char *delimiter) {
    const char *text = line->text + (line->text[0] == '"');
    if (strncasecmp(text, "sep=", 4) != 0 || !strchr(",;\t|", text[4]))
        return false;
    *delimiter = text[4];
    return true;
}

static bool read_head(ctg_head *head, ctg_error *error) {
    ctg_lines *from = head->lines;
    while (head->count < CTG_HEAD_LINES && from->start < HEAD_BYTES) {
        ctg_line line;
        ctg_read result = ctg_lines_next(from, &line, error);
        if (result == CTG_READ_FAILED)
            return false;
        if ((head->is_all = result == CTG_READ_END))
            break;
        if (head->count == 0 && states_delimiter(&line, &head->stated_delimiter))
            continue;
        if (strspn(line.text, " \t,;\"") >= line.length)
            continue;
        head->items[head->count].offset = (size_t)(line.text - from->text);
        head->items[head->count].end = from->start;
        head->items[head->count].last_number = from->number;
        head->items[head->count++].line = line;
        if (!head->sheet->options->live)
            continue;
        analyse(head);
        if (head->first_row != CTG_NO_LINE &&
            (head->has_known_header || head->count - head->first_row >= LIVE_LINES))
            return true;
    }
    analyse(head);
    return true;
}

static void warn_of_encoding(const ctg_head *head) {
    const char *text = head->lines->text;
    size_t from = head->items[head->header == CTG_NO_LINE ? head->first_row : head->header].offset;
    for (size_t at = from, width; at < head->lines->start; at += width) {
        width = (uint8_t)text[at] < 0x80 ? 1 : ctg_utf8_length(text + at, head->lines->start - at);
        if (width == 0) {
            ctg_warn(&head->sheet->record->warnings,
                     "text that is not UTF-8 is read as Latin-1; `encoding` names another");
            return;
        }
    }
}

/* Goes back to just after the header or, if there is none, to the first row. */
static void rewind_to_rows(const ctg_head *head) {
    int above = head->units != CTG_NO_LINE ? head->units : head->header;
    int skipped = head->header != CTG_NO_LINE ? head->header : head->first_row;
    for (int i = 0; i < skipped && !head->export; i++)
        if (!ctg_head_is_comment(head, i) && ctg_head_split(head, i).values > 0 &&
            head->sheet->cells[0].type == CTG_CELL_NUMBER)
            ctg_warn(&head->sheet->record->warnings, "line %ld is taken as a title, and left out",
                     head->items[i].line.number);
    if (head->header == CTG_NO_LINE && head->first_row == 0 && head->items[0].line.number > 1 &&
        head->sheet->rate_hz > 0)
        ctg_warn(&head->sheet->record->warnings,
                 "the blank lines before line %ld are left out; if they are missing samples, write "
                 "NaN in them",
                 head->items[0].line.number);
    head->lines->start =
        above != CTG_NO_LINE ? head->items[above].end : head->items[head->first_row].offset;
    head->lines->number = above != CTG_NO_LINE ? head->items[above].last_number
                                               : head->items[head->first_row].line.number - 1;
    head->lines->keeps = false;
}

static bool keep_header(const ctg_head *head, ctg_layout *layout, ctg_error *error) {
    if (head->header == CTG_NO_LINE)
        return true;
    ctg_line header = ctg_head_line(head, head->header);
    layout->header_length = header.length;
    return (layout->header = strndup(header.text, header.length)) || CTG_NO_MEMORY(error);
}

/* A rate that the user gives outranks one that the lines above the rows state. */
static void find_rate(const ctg_head *head) {
    ctg_sheet *sheet = head->sheet;
    double given_hz = sheet->options->rate_hz, stated_hz = 0;
    for (int i = 0; i < head->first_row && stated_hz == 0; i++) {
        ctg_line line = ctg_head_line(head, i);
        if (head->export || (i != head->header && i != head->units))
            stated_hz = ctg_stated_rate(&line);
    }
    sheet->rate_hz = given_hz > 0 ? given_hz : stated_hz;
    if (stated_hz > 0 && fabs(sheet->rate_hz / stated_hz - 1) > 1e-3)
        ctg_warn(&sheet->record->warnings, "states a rate of %g Hz, and `rate` gives %g", stated_hz,
                 given_hz);
}

bool ctg_find_layout(ctg_lines *lines, ctg_sheet *sheet, ctg_layout *layout, ctg_error *error) {
    static const char marks[] = {0, '.', ','};
    ctg_head head = {.lines = lines, .sheet = sheet};
    head.dialect.decimal = marks[sheet->options->decimal];
    head.dialect.decimal_given = head.dialect.decimal != 0;
    ctg_note_used(sheet->options, CTG_OPTION_DECIMAL);
    lines->keeps = true;
    bool is_transposed = false;
    if (!read_head(&head, error) ||
        (!sheet->options->visitor && !ctg_transpose(&head, &is_transposed, error)))
        return false;
    if (is_transposed) {
        head = (ctg_head){.lines = lines, .sheet = sheet, .dialect = head.dialect};
        if (!read_head(&head, error))
            return false;
    }
    if (head.header == CTG_NO_LINE && head.first_row == CTG_NO_LINE)
        return CTG_FAIL(error, "holds no table; check `input-format`");
    warn_of_encoding(&head);
    find_rate(&head);
    if (!ctg_name_columns(&head, error) || !keep_header(&head, layout, error))
        return false;
    layout->dialect = head.dialect;
    layout->export = head.export;
    rewind_to_rows(&head);
    return true;
}
