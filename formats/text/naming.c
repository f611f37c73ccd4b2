#include "formats/text/naming.h"

#include <math.h>
#include <stdio.h>

#include "core/array.h"
#include "formats/stream/utf8.h"
#include "formats/text/preamble.h"
#include "formats/text/results.h"
#include "formats/text/uses.h"

enum { NAME_SIZE = sizeof(((ctg_column *)0)->name) };

/* Takes the decimal mark from the first number that can be read in only one way. */
static void find_decimal(ctg_head *head) {
    const ctg_sheet *sheet = head->sheet;
    for (int i = head->first_row; i != CTG_NO_LINE && i < head->count && !head->dialect.decimal;
         i++) {
        size_t width = ctg_head_is_comment(head, i) ? 0 : ctg_head_split(head, i).width;
        for (size_t c = 0; c < width && !head->dialect.decimal; c++) {
            const ctg_cell *cell = &sheet->cells[c];
            if (c < sheet->column_count && (ctg_holds_text(sheet->columns[c].use) ||
                                            sheet->columns[c].guess == CTG_USE_RECORD))
                continue;
            ctg_dialect point = {'\t', '.', true}, comma = {'\t', ',', true};
            bool by_point = ctg_cell_of(cell->text, cell->length, &point).type == CTG_CELL_NUMBER;
            bool by_comma = ctg_cell_of(cell->text, cell->length, &comma).type == CTG_CELL_NUMBER;
            if (by_point != by_comma)
                head->dialect.decimal = by_point ? '.' : ',';
        }
    }
}

static void name_from_header(const ctg_head *head, size_t row_width) {
    ctg_sheet *sheet = head->sheet;
    char text[NAME_SIZE], unit[NAME_SIZE];
    size_t width = ctg_head_split(head, head->header).width;
    ctg_line header = ctg_head_line(head, head->header);
    /* R writes no name above its row names, which it quotes. */
    size_t shift = row_width == width + 1 && header.text[0] == '"' &&
                   ctg_head_line(head, head->first_row).text[0] == '"';
    sheet->column_count = width + shift;
    ctg_column_describe(&sheet->columns[0], "", NULL);
    for (size_t c = 0; c < width; c++) {
        ctg_cell_copy(&sheet->cells[c], true, text, sizeof text);
        ctg_column_describe(&sheet->columns[c + shift], text, NULL);
    }
    size_t units = head->units == CTG_NO_LINE ? 0 : ctg_head_split(head, head->units).width;
    for (size_t c = 0; c < units && c < sheet->column_count; c++) {
        memcpy(text, sheet->columns[c].name, sizeof text);
        ctg_cell_copy(&sheet->cells[c], true, unit, sizeof unit);
        ctg_column_describe(&sheet->columns[c], text, unit);
    }
    for (size_t c = 0; c < sheet->column_count && !sheet->columns[c].name[0]; c++)
        sheet->columns[c].use = CTG_USE_INDEX;
}

static bool name_from_option(ctg_sheet *sheet, size_t width, ctg_error *error) {
    size_t count = 0;
    ctg_note_used(sheet->options, CTG_OPTION_COLUMNS);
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
    return count >= width ||
           CTG_FAIL(
               error,
               "has %zu columns, and `columns` names %zu; name each, with - for one to leave out",
               width, count);
}

/* Whether the cells from `first` on are 0, 1, 2 and so on; in a first column, as bare digits. */
static bool counts_columns(const ctg_cell *cells, size_t first, size_t width) {
    for (size_t c = first; c < width; c++)
        if (cells[c].number != (double)(c - first) ||
            (first == 0 && strspn(cells[c].text, "0123456789") < cells[c].length))
            return false;
    return width > first;
}

/* Whether in some column the first row lies far from all the others. */
static bool stands_apart(const ctg_rows *rows) {
    enum { MIN_ROWS = 4 };
    for (size_t c = 0; rows->count >= MIN_ROWS && c < rows->width; c++) {
        double first = ctg_row_cell(rows, 0, c)->number, low = NAN, high = NAN;
        for (size_t row = 1; row < rows->count; row++) {
            low = fmin(low, ctg_row_cell(rows, row, c)->number);
            high = fmax(high, ctg_row_cell(rows, row, c)->number);
        }
        if (c > 0 || rows->width == 1 ? fmax(low - first, first - high) > 2 * (high - low) + 2
                                      : ctg_row_cell(rows, 1, 0)->number == 0 && high > 0)
            return true;
    }
    return false;
}

/* pandas numbers the columns of a frame without names, after an empty cell if it has an index. */
static bool skip_numbered_header(ctg_head *head, bool *has_index, ctg_error *error) {
    ctg_sheet *sheet = head->sheet;
    size_t width = ctg_head_split(head, head->first_row).width;
    *has_index = sheet->cells[0].length == 0 && counts_columns(sheet->cells, 1, width);
    bool is_header = *has_index;
    if (!is_header && counts_columns(sheet->cells, 0, width)) {
        ctg_rows rows;
        if (!ctg_rows_of(head, &rows, error))
            return false;
        is_header = width > 3 || stands_apart(&rows);
        /* A time of 0 may stand beside values of 1, 2 and 3. */
        if (rows.count > 1 && ctg_row_cell(&rows, 1, 0)->number > 0) {
            ctg_profile first = ctg_profile_of(&rows, 0);
            is_header = is_header && !first.is_even;
        }
        free(rows.cells);
        if (is_header && width == 1)
            ctg_warn(&sheet->record->warnings,
                     "the 0 on line %ld is read as a value; if it is the column's name, remove it",
                     head->items[head->first_row].line.number);
        is_header = is_header && width > 1;
        if (is_header)
            ctg_warn(&sheet->record->warnings,
                     "line %ld is taken to number the columns, and is left out",
                     head->items[head->first_row].line.number);
    }
    if (is_header) {
        head->header = head->first_row++;
        head->first_row = head->first_row < head->count ? head->first_row : CTG_NO_LINE;
    }
    return true;
}

/* Two columns side by side whose spans mostly follow each other, or are as Audacity prints them. */
static bool holds_spans(const ctg_rows *rows, size_t c) {
    enum { AUDACITY_DECIMALS = 6 };
    size_t apart = 0, printed = 0;
    for (size_t row = 0; row < rows->count; row++) {
        const ctg_cell *cell = ctg_row_cell(rows, row, c);
        double end = ctg_row_value(rows, row, c + 1);
        if (!(end >= ctg_row_value(rows, row, c)))
            return false;
        apart += row + 1 == rows->count || end <= ctg_row_value(rows, row + 1, c);
        printed += cell->length > AUDACITY_DECIMALS && cell->text[cell->length] == '\t' &&
                   strchr(".,", cell->text[cell->length - AUDACITY_DECIMALS - 1]);
    }
    return rows->count > 0 && (2 * apart >= rows->count || 2 * printed >= rows->count);
}

/* With no header, a start and an end beside a column of words are events. */
static bool name_events(ctg_sheet *sheet, const ctg_rows *rows) {
    if (rows->width != 3 || sheet->options->pairing)
        return false;
    for (size_t words = 0; words < 3; words += 2) {
        ctg_profile profile = ctg_profile_of(rows, words);
        size_t start = words == 0;
        if (profile.texts > profile.numbers && holds_spans(rows, start) &&
            ctg_unit_by_intervals(rows, start, start + 1) == 0) {
            ctg_column_describe(&sheet->columns[words], "kind", NULL);
            ctg_column_describe(&sheet->columns[start], "start", NULL);
            ctg_column_describe(&sheet->columns[start + 1], "end", NULL);
            return true;
        }
    }
    return false;
}

/* Past any index, a first column of moments, or of numbers that always rise, is the time. */
static bool name_by_content(const ctg_head *head, const ctg_rows *rows, size_t first,
                            ctg_error *error) {
    ctg_sheet *sheet = head->sheet;
    const ctg_read_options *options = sheet->options;
    ctg_column *columns = sheet->columns + first;
    size_t width = rows->width - first;
    ctg_profile profile = ctg_profile_of(rows, first);
    bool has_rate = sheet->rate_hz > 0, may_be_time = width > 1 && (!options->pairing || has_rate);
    if (may_be_time && width == 2 && !has_rate && !profile.counts &&
        ctg_unit_by_intervals(rows, first, first + 1) > 0) {
        ctg_column_describe(&columns[0], "time", NULL);
        ctg_column_describe(&columns[1], "rr", NULL);
        return true;
    }
    bool rises = may_be_time && ctg_always_rises(&profile) && profile.steps > 1 &&
                 profile.numbers == rows->count;
    long line = head->first_row == CTG_NO_LINE ? 0 : head->items[head->first_row].line.number;
    if (rises && profile.counts && !has_rate && !options->time_unit)
        return CTG_FAIL_AT(
            error, line,
            "the first column may count rows or seconds; give `rate`, or `time-unit=s`");
    /* Given a rate, a column that rises for a few rows is more likely a signal. */
    bool has_first = profile.moments > 0 ||
                     (rises && (!has_rate || profile.counts || rows->count >= CTG_HEAD_LINES / 2));
    if (rows->width == 2 && head->header == CTG_NO_LINE && !has_first && profile.texts == 0 &&
        head->dialect.delimiter == ',' && !head->dialect.decimal)
        return CTG_FAIL_AT(
            error, line,
            "the comma may part two columns or mark decimals; say `decimal=point` or comma");
    for (size_t c = 0; c < width; c++) {
        char name[NAME_SIZE];
        snprintf(name, sizeof name, "ch%zu", c + !has_first);
        ctg_column_describe(&columns[c], name, NULL);
    }
    if (has_first)
        ctg_column_describe(
            columns, profile.moments == 0 && profile.counts && has_rate ? "index" : "time", NULL);
    return true;
}

static bool name_by_rows(ctg_head *head, bool has_index, ctg_error *error) {
    ctg_sheet *sheet = head->sheet;
    ctg_rows rows;
    if (!ctg_rows_of(head, &rows, error))
        return false;
    if (has_index) {
        ctg_column_describe(sheet->columns, "", NULL);
        sheet->columns[0].use = CTG_USE_INDEX;
    }
    bool done = sheet->has_header || (!has_index && name_events(sheet, &rows)) ||
                name_by_content(head, &rows, has_index, error);
    done = done && ctg_sheet_choose_records(sheet, error);
    if (done && !ctg_results_name(sheet))
        ctg_settle_uses(sheet, &rows);
    free(rows.cells);
    return done;
}

bool ctg_name_columns(ctg_head *head, ctg_error *error) {
    ctg_sheet *sheet = head->sheet;
    size_t width = 0;
    bool is_plain = head->export == CTG_PLAIN_TABLE, has_index = false;
    for (int i = head->first_row; is_plain && i != CTG_NO_LINE && i < head->count; i++)
        if (!ctg_head_is_comment(head, i) && (i == head->first_row || head->header == CTG_NO_LINE))
            width = ctg_max_size(width, ctg_head_split(head, i).width);
    sheet->has_header = head->header != CTG_NO_LINE;
    if (!is_plain)
        ctg_name_export(head);
    else if (sheet->has_header)
        name_from_header(head, width);
    find_decimal(head);
    if (!sheet->has_header) {
        sheet->column_count = width;
        if (!skip_numbered_header(head, &has_index, error))
            return false;
    }
    if (sheet->options->columns) {
        sheet->has_header = true;
        has_index = false;
        if (!name_from_option(sheet, ctg_max_size(width, sheet->column_count), error))
            return false;
    }
    return sheet->options->visitor || sheet->column_count == 0 ||
           name_by_rows(head, has_index, error);
}
