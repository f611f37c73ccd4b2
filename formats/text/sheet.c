#include "formats/text/sheet.h"

#include <math.h>

#include "core/array.h"
#include "formats/stream/utf8.h"

static ctg_column *find_named(ctg_sheet *sheet, const char *name, size_t length) {
    for (size_t c = 0; c < sheet->column_count; c++)
        if (ctg_column_is(&sheet->columns[c], name, length))
            return &sheet->columns[c];
    return NULL;
}

bool ctg_sheet_choose_records(ctg_sheet *sheet, ctg_error *error) {
    const char *list = sheet->options->record_column;
    if (!list)
        return true;
    ctg_note_used(sheet->options, CTG_OPTION_RECORD_COLUMN);
    for (size_t c = 0; c < sheet->column_count; c++)
        if (sheet->columns[c].use == CTG_USE_RECORD)
            sheet->columns[c].use = CTG_USE_NONE;
    if (strcmp(list, "none") == 0 || strcmp(list, "-") == 0)
        return true;
    for (size_t count = 0, length; list; list = list[length] ? list + length + 1 : NULL) {
        length = find_named(sheet, list, strlen(list)) ? strlen(list) : strcspn(list, ",");
        ctg_column *column = find_named(sheet, list, length);
        if (!column)
            return CTG_FAIL(error, "`record-column`: there is no column '%.*s'; name one, or none",
                            (int)length, list);
        if (++count > CTG_MAX_NAME_COLUMNS)
            return CTG_FAIL(error, "`record-column` takes at most %d columns",
                            CTG_MAX_NAME_COLUMNS);
        column->use = CTG_USE_RECORD;
        column->role = CTG_ROLE_NONE;
    }
    return true;
}

void ctg_sheet_begin(ctg_sheet *sheet) {
    int *at = sheet->at;
    for (size_t use = 0; use < CTG_USE_COUNT; use++)
        at[use] = -1;
    sheet->name_part_count = 0;
    size_t most_parts = sheet->options->record_column ? CTG_MAX_NAME_COLUMNS : 1;
    bool is_leading = sheet->column_count > 1; /* Only names and indices have come before. */
    for (size_t c = 0; c < sheet->column_count; c++) {
        ctg_column *column = &sheet->columns[c];
        bool is_name = column->use == CTG_USE_RECORD && sheet->name_part_count < most_parts;
        if (is_name) {
            memset(&sheet->name_parts[sheet->name_part_count], 0, sizeof *sheet->name_parts);
            sheet->name_parts[sheet->name_part_count++].column = (int)c;
        }
        column->holds_times |= column->use == CTG_USE_TIME;
        if (column->use == CTG_USE_INDEX
                ? !is_leading
                : column->use != CTG_USE_NONE && at[column->use] >= 0 && !is_name)
            column->use = CTG_USE_VALUES;
        if (at[column->use] < 0)
            at[column->use] = (int)c;
        is_leading = is_leading && (column->use == CTG_USE_INDEX || is_name);
    }
    if (at[CTG_USE_TIME] < 0 && sheet->rate_hz <= 0) {
        at[CTG_USE_TIME] = at[CTG_USE_DATE];
        at[CTG_USE_DATE] = -1;
    }
    sheet->paired[0] = sheet->paired[1] = -1;
    sheet->runs.count = 0;
    sheet->has_row = sheet->ended = sheet->is_named = sheet->is_next = false;
}

void ctg_sheet_follow_name(ctg_sheet *sheet) {
    bool has_changed = false;
    for (size_t p = 0; p < sheet->name_part_count; p++) {
        const ctg_cell *cell = &sheet->cells[sheet->name_parts[p].column];
        size_t length = ctg_min_size(cell->length, CTG_NAME_SIZE);
        if (length == 0 || (length == sheet->name_parts[p].length &&
                            memcmp(cell->text, sheet->name_parts[p].spelling, length) == 0))
            continue;
        memcpy(sheet->name_parts[p].spelling, cell->text, sheet->name_parts[p].length = length);
        ctg_cell_copy(cell, sheet->is_csv, sheet->name_parts[p].text, CTG_NAME_SIZE);
        has_changed = true;
    }
    if (!has_changed)
        return;
    char joined[CTG_MAX_NAME_COLUMNS * CTG_NAME_SIZE + 1], name[CTG_NAME_SIZE], *end = joined;
    for (size_t p = 0; p < sheet->name_part_count; p++)
        end = stpcpy(stpcpy(end, p > 0 ? "_" : ""), sheet->name_parts[p].text);
    ctg_utf8_copy(name, sizeof name, joined, (size_t)(end - joined));
    sheet->is_next = sheet->is_named && strcmp(name, sheet->name) != 0;
    sheet->is_named = true;
    memcpy(sheet->name, name, strlen(name) + 1);
}

/* The advice keeps the columns that already name the records. */
static void warn_of_runs(ctg_sheet *sheet) {
    int column = ctg_runs_column(&sheet->runs);
    sheet->runs.count = 0;
    if (column < 0)
        return;
    char list[(CTG_MAX_NAME_COLUMNS + 1) * sizeof sheet->columns->name], *end = list;
    for (size_t p = 0; p < sheet->name_part_count; p++)
        end = stpcpy(stpcpy(end, sheet->columns[sheet->name_parts[p].column].name), ",");
    stpcpy(end, sheet->columns[column].name);
    ctg_warn(&sheet->record->warnings,
             "column '%s' parts the rows into groups, which are read as one record; to keep them "
             "apart, give `record-column` '%s'",
             sheet->columns[column].name, list);
}

static void apply_scales(ctg_sheet *sheet) {
    for (size_t c = 0; c < sheet->column_count; c++) {
        double factor = sheet->columns[c].scale, *number = &sheet->cells[c].number;
        if (factor == 0)
            continue;
        /* 14025 / 100 is the double nearest 140.25, and 14025 * 0.01 need not be. */
        double divisor = 1 / factor;
        *number = divisor == floor(divisor) ? *number / divisor : *number * factor;
        if (isinf(*number)) {
            *number = NAN;
            sheet->cells[c].type = CTG_CELL_TEXT;
        }
    }
}

ctg_read ctg_sheet_peek(ctg_sheet *sheet, ctg_error *error) {
    if (!sheet->has_row && !sheet->ended) {
        ctg_read result = sheet->fetch(sheet, error);
        sheet->has_row = result == CTG_READ_OK;
        sheet->ended = !sheet->has_row;
        if (result == CTG_READ_FAILED)
            return result;
        if (sheet->has_row && sheet->has_scales)
            apply_scales(sheet);
        if (sheet->has_row && sheet->name_part_count > 0)
            ctg_sheet_follow_name(sheet);
        if (sheet->is_next)
            sheet->blanks = 0;
        if (sheet->runs.count > 0 && (sheet->ended || sheet->is_next))
            warn_of_runs(sheet);
        else if (sheet->runs.count > 0)
            ctg_runs_add(&sheet->runs, sheet->cells);
    }
    return sheet->has_row && !sheet->is_next ? CTG_READ_OK : CTG_READ_END;
}

bool ctg_sheet_time(ctg_sheet *sheet, double *time_s, ctg_error *error) {
    const ctg_cell *cell = &sheet->cells[sheet->at[CTG_USE_TIME]];
    if (cell->type == CTG_CELL_UNCLEAR)
        return ctg_sheet_number(sheet, sheet->at[CTG_USE_TIME], time_s, error);
    if (ctg_clock_read(&sheet->clock, cell, ctg_sheet_cell(sheet, CTG_USE_DATE), time_s, error))
        return true;
    if (error)
        error->line = sheet->line;
    return false;
}

bool ctg_sheet_number(const ctg_sheet *sheet, int column, double *number, ctg_error *error) {
    *number = NAN;
    if (column < 0)
        return true;
    const ctg_cell *cell = &sheet->cells[column];
    const char *name = sheet->columns[column].name;
    if (cell->type == CTG_CELL_UNCLEAR)
        return CTG_FAIL_AT(error, sheet->line,
                           "the decimal mark of '%.*s' in column '%s' is unclear; write every "
                           "number one way, or say which with `decimal`",
                           CTG_QUOTE(cell), name);
    if (cell->type == CTG_CELL_TEXT)
        return CTG_FAIL_AT(error, sheet->line,
                           "'%.*s' in column '%s' is not a number; correct it, or leave it empty",
                           CTG_QUOTE(cell), name);
    *number = cell->number;
    return true;
}

void ctg_sheet_text(const ctg_sheet *sheet, int column, char *text, size_t size) {
    text[0] = '\0';
    if (column >= 0)
        ctg_cell_copy(&sheet->cells[column], sheet->is_csv, text, size);
}

int ctg_sheet_find(const ctg_sheet *sheet, ctg_role role) {
    for (size_t c = 0; c < sheet->column_count; c++)
        if (sheet->columns[c].role == role)
            return (int)c;
    return -1;
}

bool ctg_sheet_is_ours(const ctg_sheet *sheet) {
    const ctg_column *columns = sheet->columns;
    return sheet->column_count > 2 && strcmp(columns[0].name, "record") == 0 &&
           (strcmp(columns[1].name, "time_s") == 0 ||
            (sheet->column_count > 4 && strcmp(columns[1].name, "kind") == 0 &&
             strcmp(columns[4].name, "type") == 0));
}
