#include "formats/text/groups.h"

#include "core/array.h"

enum { MAX_ROWS = 2000000, MAX_MIB = 128 };

bool ctg_groups_add(ctg_groups *groups, const ctg_lines *lines, const ctg_line *line,
                    const char *name, ctg_error *error) {
    if (groups->count == MAX_ROWS || lines->end > (size_t)MAX_MIB << 20)
        return CTG_FAIL_AT(error, line->number,
                           "its records are mixed over more than %d rows or %d MiB, the limit; "
                           "sort the rows by record, or give `record-column=none`",
                           MAX_ROWS, MAX_MIB);
    if (!CTG_RESERVE(groups->rows, groups->capacity, groups->count + 1, error))
        return false;
    char *copy = strdup(name);
    if (!copy)
        return CTG_NO_MEMORY(error);
    groups->rows[groups->count++] =
        (ctg_held_row){(size_t)(line->text - lines->text), line->length, line->number, copy, 0};
    return true;
}

static int compare_numbers(long a, long b) {
    return (a > b) - (a < b);
}

static int by_name(const void *left, const void *right) {
    const ctg_held_row *a = left, *b = right;
    int order = strcmp(a->name, b->name);
    return order ? order : compare_numbers(a->number, b->number);
}

static int by_first_row(const void *left, const void *right) {
    const ctg_held_row *a = left, *b = right;
    int order = compare_numbers(a->first_number, b->first_number);
    return order ? order : compare_numbers(a->number, b->number);
}

void ctg_groups_sort(ctg_groups *groups) {
    ctg_held_row *rows = groups->rows;
    if (groups->count == 0)
        return;
    qsort(rows, groups->count, sizeof *rows, by_name);
    for (size_t r = 0; r < groups->count; r++) {
        bool is_first = r == 0 || strcmp(rows[r].name, rows[r - 1].name) != 0;
        rows[r].first_number = is_first ? rows[r].number : rows[r - 1].first_number;
        groups->name_count += is_first;
    }
    qsort(rows, groups->count, sizeof *rows, by_first_row);
}

ctg_read ctg_groups_next(ctg_groups *groups, const ctg_lines *lines, ctg_line *line) {
    if (groups->taken == groups->count)
        return CTG_READ_END;
    const ctg_held_row *row = &groups->rows[groups->taken++];
    *line = (ctg_line){lines->text + row->offset, row->length, row->number, false};
    return CTG_READ_OK;
}

void ctg_groups_clear(ctg_groups *groups) {
    for (size_t r = 0; r < groups->count; r++)
        free(groups->rows[r].name);
    free(groups->rows);
    *groups = (ctg_groups){0};
}
