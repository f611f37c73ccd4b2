#include "formats/text/transpose.h"

#include "core/array.h"

/* One row needs three values. Several need more than a table has leads, and four for each row. */
enum { MIN_LONE_VALUES = 3, MIN_VALUES = 17, MIN_VALUES_A_ROW = 4 };

/* What is left of a row. Rows may have more cells than ctg_split() takes. */
typedef struct {
    const char *at, *end;
    char delimiter;
} row_cursor;

static row_cursor open_row(const ctg_head *head, int index) {
    ctg_line line = ctg_head_line(head, index);
    row_cursor row = {line.text + strspn(line.text, "[ "), line.text + line.length, ' '};
    while (row.end > row.at && strchr("], \t;", row.end[-1]))
        row.end--;
    size_t length = row.end > row.at ? (size_t)(row.end - row.at) : 0;
    for (const char *delimiter = ",;\t"; *delimiter; delimiter++)
        if (memchr(row.at, *delimiter, length))
            row.delimiter = *delimiter;
    return row;
}

static ctg_cell take_cell(row_cursor *row) {
    const char *first = row->at + strspn(row->at, " ");
    const char *stop =
        first < row->end ? memchr(first, row->delimiter, (size_t)(row->end - first)) : NULL;
    stop = stop ? stop : first < row->end ? row->end : first;
    row->at = stop < row->end ? stop + 1 : row->end;
    size_t length = (size_t)(stop - first), quotes = length > 1 && *first == '"' && stop[-1] == '"';
    return ctg_cell_of(first + quotes, length - 2 * quotes, &(ctg_dialect){.delimiter = ';'});
}

/* Counts the values of a row that has nothing else, but for a name before them. */
static size_t count_values(row_cursor row, bool *has_name) {
    size_t count = 0;
    *has_name = false;
    for (bool is_first = true; row.at < row.end; is_first = false) {
        ctg_cell cell = take_cell(&row);
        bool is_text = cell.type == CTG_CELL_TEXT && !ctg_is_moment(&cell);
        if (is_text && !is_first)
            return 0;
        *has_name |= is_text;
        count += !is_text;
    }
    return count;
}

static size_t count_cells(row_cursor row) {
    size_t count = 0;
    for (; row.at < row.end; count++)
        take_cell(&row);
    return count;
}

static size_t count_names(const char *columns) {
    size_t count = columns != NULL;
    for (; columns && *columns; columns++)
        count += *columns == ',';
    return count;
}

/* Returns the first of the rows at the table's end that have `values` each, or CTG_NO_LINE. */
static int find_rows(const ctg_head *head, size_t *values) {
    bool has_name;
    int first = head->count - 1;
    *values = count_values(open_row(head, first), &has_name);
    if (*values < MIN_LONE_VALUES || ctg_head_is_comment(head, first))
        return CTG_NO_LINE;
    size_t width = *values + has_name;
    while (first > 0 && count_values(open_row(head, first - 1), &has_name) == *values)
        first--;
    /* Above the rows there may be titles, but no header of columns, and no other row. */
    for (int i = 0; i < first; i++)
        if (2 * count_cells(open_row(head, i)) >= width + 2 ||
            count_values(open_row(head, i), &has_name) > 0)
            return CTG_NO_LINE;
    size_t rows = (size_t)(head->count - first);
    bool is_wide = rows == 1 || (*values >= MIN_VALUES && *values >= MIN_VALUES_A_ROW * rows);
    return is_wide && count_names(head->sheet->options->columns) < width ? first : CTG_NO_LINE;
}

bool ctg_transpose(const ctg_head *head, bool *is_done, ctg_error *error) {
    size_t values = 0;
    int first = head->is_all && head->count > 0 ? find_rows(head, &values) : CTG_NO_LINE;
    if (first == CTG_NO_LINE)
        return true;
    ctg_lines *lines = head->lines;
    row_cursor rows[CTG_HEAD_LINES];
    size_t count = 0, length = head->items[first].offset, width = 0;
    for (int i = first; i < head->count; i++) {
        rows[count] = open_row(head, i);
        width = ctg_max_size(width, count_cells(rows[count++]));
    }
    size_t capacity = lines->end + count * width + 2;
    char *text = ctg_allocate(capacity, 1, error);
    if (!text)
        return false;
    memcpy(text, lines->text, length);
    for (size_t cell = 0; cell < width; cell++) {
        for (size_t r = 0; r < count; r++) {
            /* Where only some rows have a name, the others have none above them. */
            if (cell > 0 || count_cells(rows[r]) == width) {
                ctg_cell taken = take_cell(&rows[r]);
                memcpy(text + length, taken.text, taken.length);
                length += taken.length;
            }
            text[length++] = r + 1 < count ? '\t' : '\n';
        }
    }
    free(lines->text);
    lines->text = text;
    lines->capacity = capacity;
    lines->end = length;
    lines->start = 0;
    lines->number = 0;
    ctg_warn(&head->sheet->record->warnings,
             "its values run along the rows, so each row is read as a column of %zu", values);
    return *is_done = true;
}
