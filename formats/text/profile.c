#include "formats/text/profile.h"

#include <math.h>

#include "core/array.h"

static const double SHORTEST_INTERVAL_S = 0.15, LONGEST_INTERVAL_S = 3;
static const double EVEN_SHARE = 0.3; /* Rounded times still step within this of their median. */
static const double MATCHING_SHARE = 0.02, MIN_MATCHING_ROWS = 0.7;

bool ctg_rows_of(const ctg_head *head, ctg_rows *rows, ctg_error *error) {
    ctg_sheet *sheet = head->sheet;
    *rows = (ctg_rows){.sheet = sheet, .width = sheet->column_count};
    if (!(rows->cells = ctg_allocate((size_t)head->count * rows->width, sizeof(ctg_cell), error)))
        return false;
    ctg_line header = ctg_head_line(head, head->header == CTG_NO_LINE ? 0 : head->header);
    for (int i = head->first_row; i != CTG_NO_LINE && i < head->count; i++) {
        ctg_line line = ctg_head_line(head, i);
        ctg_dialect dialect = head->dialect;
        bool is_header = head->header != CTG_NO_LINE && line.length == header.length &&
                         memcmp(line.text, header.text, line.length) == 0;
        if (ctg_is_comment(&line) || is_header || ctg_is_frequency_line(line.text))
            continue;
        size_t count = ctg_min_size(ctg_split(&line, &dialect, sheet->cells), CTG_MAX_COLUMNS);
        /* A last line without its end may have been cut anywhere. */
        if (ctg_is_summary(sheet->cells, count, false) || (line.is_unended && rows->count > 3))
            continue;
        for (size_t c = 0; c < rows->width; c++)
            rows->cells[rows->count * rows->width + c] =
                c < count ? sheet->cells[c] : (ctg_cell){.text = "", .number = NAN};
        rows->count++;
    }
    return true;
}

double ctg_row_value(const ctg_rows *rows, size_t row, size_t column) {
    const ctg_cell *cell = ctg_row_cell(rows, row, column);
    return cell->type == CTG_CELL_TEXT ? ctg_moment_seconds(cell) : cell->number;
}

static bool are_same(const ctg_cell *a, const ctg_cell *b) {
    return a->length == b->length && memcmp(a->text, b->text, a->length) == 0;
}

static bool starts_record(const ctg_rows *rows, size_t row) {
    for (size_t c = 0; row > 0 && c < rows->width; c++) {
        const ctg_cell *cell = ctg_row_cell(rows, row, c);
        if (rows->sheet->columns[c].use == CTG_USE_RECORD && cell->length > 0 &&
            !are_same(cell, ctg_row_cell(rows, row - 1, c)))
            return true;
    }
    return row == 0;
}

static double sorted_median(double *values, size_t count) {
    qsort(values, count, sizeof *values, ctg_compare_doubles);
    return count > 0 ? values[(count - 1) / 2] : NAN;
}

ctg_profile ctg_profile_of(const ctg_rows *rows, size_t column) {
    ctg_profile found = {0};
    double values[CTG_HEAD_LINES], steps[CTG_HEAD_LINES], last = NAN;
    size_t count = 0;
    for (size_t row = 0; row < rows->count; row++) {
        const ctg_cell *cell = ctg_row_cell(rows, row, column);
        double value = ctg_row_value(rows, row, column);
        last = starts_record(rows, row) ? NAN : last;
        if (isnan(value)) {
            found.texts += cell->type == CTG_CELL_TEXT;
            if (cell->type == CTG_CELL_TEXT)
                found.longest_text = ctg_max_size(found.longest_text, cell->length);
            continue;
        }
        bool is_number = cell->type == CTG_CELL_NUMBER;
        found.numbers += is_number;
        found.wholes += is_number && value == floor(value);
        found.moments += !is_number;
        found.has_time_of_day |= !is_number && memchr(cell->text, ':', cell->length);
        found.rises += value > last;
        found.falls += value < last;
        if (!isnan(last))
            steps[found.steps++] = value - last;
        values[count++] = last = value;
    }
    found.median = sorted_median(values, count);
    found.median_step = sorted_median(steps, found.steps);
    if (found.steps > 0) {
        found.is_even =
            steps[0] > 0 && steps[found.steps - 1] - steps[0] <= EVEN_SHARE * found.median_step;
        found.counts = steps[0] == 1 && steps[found.steps - 1] == 1;
    }
    return found;
}

ctg_recurrence ctg_recurrence_of(const ctg_rows *rows, size_t column) {
    ctg_recurrence found = {0};
    size_t above = 0;
    for (size_t row = 1; row < rows->count; row++) {
        const ctg_cell *cell = ctg_row_cell(rows, row, column);
        if (cell->length == 0 || are_same(cell, ctg_row_cell(rows, above, column))) {
            found.repeats = true;
            continue;
        }
        for (size_t earlier = 0; earlier < row && !found.returns; earlier++)
            found.returns = are_same(cell, ctg_row_cell(rows, earlier, column));
        above = row;
    }
    return found;
}

double ctg_plain_interval_s(double value) {
    double interval_s = value > LONGEST_INTERVAL_S ? value / 1000 : value;
    return interval_s >= SHORTEST_INTERVAL_S && interval_s <= LONGEST_INTERVAL_S ? interval_s : NAN;
}

double ctg_unit_by_intervals(const ctg_rows *rows, size_t times, size_t intervals) {
    static const double units_s[] = {1, 1e-3};
    for (size_t u = 0; u < CTG_COUNT(units_s); u++) {
        /* A time may be that of the beat at either end of its interval. */
        size_t matches[2] = {0};
        for (size_t row = 1; row < rows->count; row++) {
            double step_s = units_s[u] *
                            (ctg_row_value(rows, row, times) - ctg_row_value(rows, row - 1, times));
            for (size_t back = 0; back < 2; back++) {
                double rr_s =
                    ctg_plain_interval_s(ctg_row_cell(rows, row - back, intervals)->number);
                matches[back] += fabs(step_s - rr_s) <= MATCHING_SHARE * rr_s;
            }
        }
        double most = (double)ctg_max_size(matches[0], matches[1]);
        if (most > 0 && most >= MIN_MATCHING_ROWS * (double)(rows->count - 1))
            return units_s[u];
    }
    return 0;
}
