#include "formats/matlab/variables.h"

#include <unistd.h>

#include "core/array.h"

bool mat_fail_in_file(ctg_error *error) {
    return ctg_temporary_failed("read", error);
}

void mat_variables_clear(mat_variables *variables) {
    if (variables->values)
        fclose(variables->values);
    free(variables->items);
    *variables = (mat_variables){0};
}

bool mat_read_values(const mat_variables *variables, const mat_variable *variable, size_t first,
                     size_t count, double *values, ctg_error *error) {
    size_t bytes = count * sizeof *values;
    off_t at = variable->offset + (off_t)(first * sizeof *values);
    return pread(fileno(variables->values), values, bytes, at) == (ssize_t)bytes ||
           mat_fail_in_file(error);
}

bool mat_read_text(const mat_variables *variables, const mat_variable *variable, size_t row,
                   char *text, size_t size, ctg_error *error) {
    enum { LONGEST_CHARACTER = 3, FIRST_SURROGATE = 0xd800 };
    size_t length = 0, kept = 0;
    for (size_t c = 0; c < variable->columns && length + LONGEST_CHARACTER < size; c++) {
        double value;
        if (!mat_read_values(variables, variable, c * variable->rows + row, 1, &value, error))
            return false;
        unsigned code = !(value > ' ') ? ' ' : value < FIRST_SURROGATE ? (unsigned)value : '?';
        int more = code < 0x80 ? 0 : code < 0x800 ? 1 : 2;
        text[length++] = (char)((more == 0 ? 0 : more == 1 ? 0xc0 : 0xe0) | code >> 6 * more);
        while (more-- > 0)
            text[length++] = (char)(0x80 | (code >> 6 * more & 0x3f));
        kept = code == ' ' ? kept : length;
    }
    text[kept] = '\0';
    return true;
}

const char *mat_name(const mat_variable *variable) {
    const char *dot = strrchr(variable->path, '.');
    return dot ? dot + 1 : variable->path;
}
