#include "formats/tables/memory_table.h"

#include <math.h>

#include "core/array.h"
#include "formats/stream/utf8.h"
#include "formats/tables/field.h"

typedef struct {
    char *name;
    ctg_column_type type;
    bool has_value; /* Until then its type is only what an empty field said. */
    double *numbers;
    char **texts; /* NULL until a row has text. Equal neighbours share one string. */
    size_t number_capacity, text_capacity;
} table_column;

struct ctg_table {
    table_column *columns;
    size_t column_count, row_count;
    ctg_table *parts[CTG_TABLE_PARTS];
};

ctg_table *ctg_table_new(bool is_result, ctg_error *error) {
    ctg_table *table = ctg_allocate(1, sizeof *table, error);
    for (size_t p = 0; table && is_result && p < CTG_TABLE_PARTS; p++) {
        if (!(table->parts[p] = ctg_allocate(1, sizeof *table, error))) {
            ctg_table_free(table);
            return NULL;
        }
    }
    return table;
}

void ctg_table_empty(ctg_table *table) {
    for (const table_column *c = table->columns; c && c < table->columns + table->column_count; c++)
        for (size_t r = 0; c->texts && r < table->row_count; r++)
            if (r + 1 == table->row_count || c->texts[r] != c->texts[r + 1])
                free(c->texts[r]);
    table->row_count = 0;
}

static void free_one(ctg_table *table) {
    if (!table)
        return;
    ctg_table_empty(table);
    for (size_t c = 0; c < table->column_count; c++) {
        free(table->columns[c].name);
        free(table->columns[c].numbers);
        free(table->columns[c].texts);
    }
    free(table->columns);
    free(table);
}

void ctg_table_free(ctg_table *table) {
    for (size_t p = 0; table && p < CTG_TABLE_PARTS; p++)
        free_one(table->parts[p]);
    free_one(table);
}

static char *copy_as_utf8(const char *text, ctg_error *error) {
    size_t length = strlen(text);
    char *copy = ctg_allocate(2 * length + 1, 1, error);
    if (copy)
        ctg_utf8_copy(copy, 2 * length + 1, text, length);
    return copy;
}

static ctg_column_type type_of(const ctg_field *field) {
    if (field->type == CTG_FIELD_NUMBER)
        return field->decimals == 0 ? CTG_COLUMN_INTEGER : CTG_COLUMN_NUMBER;
    return field->type == CTG_FIELD_TEXT ? CTG_COLUMN_TEXT : CTG_COLUMN_BOOLEAN;
}

bool ctg_table_declare(ctg_table *table, ctg_fields columns, ctg_error *error) {
    if (table->columns) {
        bool is_same = table->column_count == columns.count;
        for (size_t c = 0; is_same && c < columns.count; c++)
            is_same = strcmp(table->columns[c].name, columns.items[c].name) == 0;
        return is_same ||
               CTG_FAIL(error,
                        "its columns differ from those of the records before it; run it apart");
    }
    if (!(table->columns = ctg_allocate(columns.count, sizeof(table_column), error)))
        return false;
    for (; table->column_count < columns.count; table->column_count++) {
        const ctg_field *field = &columns.items[table->column_count];
        char *name = copy_as_utf8(field->name, error);
        if (!name)
            return false;
        table->columns[table->column_count] = (table_column){.name = name, .type = type_of(field)};
    }
    return true;
}

static bool has_value(const ctg_field *field) {
    return field->type == CTG_FIELD_TEXT ? field->text && field->text[0] : isfinite(field->number);
}

static bool settle_type(table_column *into, const ctg_field *field, ctg_error *error) {
    ctg_column_type type = type_of(field);
    if (into->has_value && (type == CTG_COLUMN_TEXT) != (into->type == CTG_COLUMN_TEXT))
        return CTG_FAIL(error, "column %s holds both numbers and text", into->name);
    into->type = !into->has_value || type == into->type ? type : CTG_COLUMN_NUMBER;
    into->has_value = true;
    return true;
}

/* Leaves the cell missing, so that a row that fails half way holds nothing to free. */
static bool make_room(table_column *into, size_t row, const ctg_field *field, ctg_error *error) {
    if (!CTG_RESERVE(into->numbers, into->number_capacity, row + 1, error) || !into->numbers ||
        (has_value(field) && !settle_type(into, field, error)))
        return false;
    into->numbers[row] = NAN;
    if (!into->texts && !(field->type == CTG_FIELD_TEXT && has_value(field)))
        return true;
    size_t first = into->texts ? row : 0;
    if (!CTG_RESERVE(into->texts, into->text_capacity, row + 1, error))
        return false;
    for (size_t r = first; r <= row; r++)
        into->texts[r] = NULL;
    return true;
}

static bool set_cell(table_column *into, size_t row, const ctg_field *field, ctg_error *error) {
    if (field->type != CTG_FIELD_TEXT) {
        into->numbers[row] = ctg_printed_number(field->number, field->decimals);
        return true;
    }
    if (!has_value(field))
        return true;
    char *last = row > 0 ? into->texts[row - 1] : NULL;
    into->texts[row] =
        last && strcmp(last, field->text) == 0 ? last : copy_as_utf8(field->text, error);
    return into->texts[row] != NULL;
}

bool ctg_table_add_row(ctg_table *table, ctg_fields row, ctg_error *error) {
    if ((!table->columns || table->column_count != row.count) &&
        !ctg_table_declare(table, row, error))
        return false;
    size_t index = table->row_count;
    for (size_t c = 0; c < row.count; c++)
        if (!make_room(&table->columns[c], index, &row.items[c], error))
            return false;
    table->row_count++;
    for (size_t c = 0; c < row.count; c++)
        if (!set_cell(&table->columns[c], index, &row.items[c], error))
            return false;
    return true;
}

static ctg_field field_at(const ctg_table *table, size_t index, size_t row) {
    const table_column *from = &table->columns[index];
    bool exists = row < table->row_count;
    if (from->type == CTG_COLUMN_TEXT)
        return ctg_text(from->name, exists ? ctg_table_text(table, index, row) : NULL);
    ctg_field field = ctg_number(from->name, exists ? from->numbers[row] : NAN,
                                 from->type == CTG_COLUMN_NUMBER ? CTG_EXACT : 0);
    field.type = from->type == CTG_COLUMN_BOOLEAN ? CTG_FIELD_BOOLEAN : CTG_FIELD_NUMBER;
    return field;
}

bool ctg_table_append(ctg_table *table, const ctg_table *other, ctg_error *error) {
    if (!other->columns)
        return true;
    ctg_field *fields = ctg_allocate(other->column_count, sizeof *fields, error);
    const ctg_fields row = {fields, other->column_count};
    bool done = fields != NULL;
    for (size_t r = 0; done && (r == 0 || r < other->row_count); r++) {
        for (size_t c = 0; c < row.count; c++)
            fields[c] = field_at(other, c, r);
        done = (r > 0 || ctg_table_declare(table, row, error)) &&
               (other->row_count == 0 || ctg_table_add_row(table, row, error));
    }
    free(fields);
    return done;
}

size_t ctg_table_rows(const ctg_table *table) {
    return table->row_count;
}

size_t ctg_table_columns(const ctg_table *table) {
    return table->column_count;
}

int ctg_table_find(const ctg_table *table, const char *name) {
    for (size_t c = 0; c < table->column_count; c++)
        if (strcmp(table->columns[c].name, name) == 0)
            return (int)c;
    return -1;
}

const char *ctg_table_name(const ctg_table *table, size_t column) {
    return column < table->column_count ? table->columns[column].name : NULL;
}

ctg_column_type ctg_table_type(const ctg_table *table, size_t column) {
    return column < table->column_count ? table->columns[column].type : CTG_COLUMN_TEXT;
}

const double *ctg_table_numbers(const ctg_table *table, size_t column) {
    return ctg_table_type(table, column) == CTG_COLUMN_TEXT ? NULL : table->columns[column].numbers;
}

const char *ctg_table_text(const ctg_table *table, size_t column, size_t row) {
    bool exists = column < table->column_count && row < table->row_count;
    return exists && table->columns[column].texts ? table->columns[column].texts[row] : NULL;
}

const ctg_table *ctg_table_get_part(const ctg_table *table, ctg_table_part part) {
    return (size_t)part < CTG_TABLE_PARTS ? table->parts[part] : NULL;
}

ctg_table *ctg_table_edit_part(ctg_table *table, ctg_table_part part) {
    return table->parts[part];
}
