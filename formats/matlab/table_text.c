#include "formats/matlab/table_text.h"

#include <float.h>
#include <math.h>

#include "formats/tables/field.h"
#include "formats/text/converted.h"

enum { BLOCK_VALUES = 1 << 15 };

typedef struct {
    const mat_variables *variables;
    const mat_choice *choice;
    char decimal;
    bool has_single_times;
    size_t length, width, row;
    size_t block_rows;
    double *block; /* Each variable in turn, with `block_rows` rows in its own order. */
    char line[];
} table_text;

static bool lies_in_rows(const mat_variable *variable) {
    return variable->columns > variable->rows;
}

static bool read_block(table_text *table, ctg_error *error) {
    size_t rows = ctg_min_size(table->block_rows, table->length - table->row);
    double *to = table->block;
    for (size_t v = 0; v < table->choice->count; v++) {
        const mat_variable *variable = table->choice->items[v];
        size_t width = mat_width(variable), together = lies_in_rows(variable) ? width : 1;
        for (size_t c = 0; c < width; c += together)
            if (!mat_read_values(table->variables, variable,
                                 c * table->length + table->row * together, rows * together,
                                 to + c * table->block_rows, error))
                return false;
        to += width * table->block_rows;
    }
    return true;
}

/* As doubles, times of single precision would show digits that make them seem uneven. */
static double shortest_single(double value) {
    char text[CTG_NUMBER_SIZE];
    for (int digits = FLT_DIG; digits < FLT_DECIMAL_DIG; digits++) {
        snprintf(text, sizeof text, "%.*g", digits, value);
        if (strtof(text, NULL) == (float)value)
            return strtod(text, NULL);
    }
    return value;
}

static char *put_number(char *to, double value, char decimal) {
    size_t length = isfinite(value) ? ctg_format_number(value, CTG_EXACT, to)
                                    : (size_t)snprintf(to, CTG_NUMBER_SIZE, "NaN");
    char *point = decimal == '.' ? NULL : memchr(to, '.', length);
    if (point)
        *point = decimal;
    to[length] = '\t';
    return to + length + 1;
}

static ctg_read make_line(void *state, ctg_bytes *line, ctg_error *error) {
    table_text *table = state;
    size_t row = table->row % table->block_rows;
    if (table->row == table->length)
        return CTG_READ_END;
    if (row == 0 && !read_block(table, error))
        return CTG_READ_FAILED;
    if (table->has_single_times)
        table->block[row] = shortest_single(table->block[row]);
    char *to = table->line;
    const double *from = table->block;
    for (size_t v = 0; v < table->choice->count; v++) {
        const mat_variable *variable = table->choice->items[v];
        size_t width = mat_width(variable);
        for (size_t c = 0; c < width; c++)
            to = put_number(
                to, from[lies_in_rows(variable) ? row * width + c : c * table->block_rows + row],
                table->decimal);
        from += width * table->block_rows;
    }
    /* Even one column ends in a tab, so that no other mark is taken for the delimiter. */
    to -= table->width > 1;
    *to++ = '\n';
    table->row++;
    *line = (ctg_bytes){(const uint8_t *)table->line, (size_t)(to - table->line)};
    return CTG_READ_OK;
}

static void close_text(void *state) {
    free(((table_text *)state)->block);
    free(state);
}

ctg_stream *mat_table_text(const mat_variables *variables, const mat_choice *choice, char decimal,
                           ctg_error *error) {
    size_t width = mat_table_width(choice);
    table_text *table = ctg_allocate(1, sizeof *table + width * CTG_NUMBER_SIZE + 1, error);
    if (!table)
        return NULL;
    *table = (table_text){
        .variables = variables,
        .choice = choice,
        .decimal = decimal,
        .has_single_times = choice->items[0]->is_single && mat_is_time(choice->items[0]),
        .length = mat_length(choice->items[0]),
        .width = width,
        .block_rows = BLOCK_VALUES / width,
        .block = ctg_allocate(BLOCK_VALUES, sizeof(double), error),
    };
    if (table->block)
        return ctg_stream_of_lines(make_line, close_text, table, error);
    close_text(table);
    return NULL;
}
