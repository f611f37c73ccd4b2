#include "formats/manifest.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <strings.h>

#include "core/array.h"
#include "formats/text/cell.h"

#define MEMBER(name) offsetof(ctg_manifest_row, name)

typedef enum { TEXT, PATH, NUMBER } cell_use;

static const struct {
    const char *name;
    cell_use use;
    size_t offset;
} known[] = {
    {"reference", PATH, MEMBER(reference.path)},
    {"test", PATH, MEMBER(test.path)},
    {"record", TEXT, MEMBER(record)},
    {"offset_s", NUMBER, MEMBER(offset_s)},
    {"drift_ppm", NUMBER, MEMBER(drift_ppm)},
    {"reference_column", TEXT, MEMBER(reference.column)},
    {"test_column", TEXT, MEMBER(test.column)},
    {"reference_source", TEXT, MEMBER(reference.source)},
    {"test_source", TEXT, MEMBER(test.source)},
    {"reference_channels", TEXT, MEMBER(reference.channels)},
    {"test_channels", TEXT, MEMBER(test.channels)},
};

typedef struct {
    ctg_manifest *manifest;
    const char *path;
    ctg_dialect dialect;
    size_t width;                     /* 0 until the header has been read. */
    size_t columns[CTG_COUNT(known)]; /* From 1; 0 if absent. */
    ctg_cell cells[CTG_MAX_COLUMNS];
} manifest_reader;

static char delimiter_of(const ctg_line *line) {
    for (size_t i = 0; i < line->length; i++)
        if (line->text[i] == ',' || line->text[i] == ';' || line->text[i] == '\t')
            return line->text[i];
    return ',';
}

static bool read_header(manifest_reader *reader, size_t count, long line, ctg_error *error) {
    reader->width = count;
    for (size_t c = 0; c < count; c++) {
        char name[64];
        ctg_cell_copy(&reader->cells[c], true, name, sizeof name);
        size_t k = 0;
        while (k < CTG_COUNT(known) && strcasecmp(name, known[k].name) != 0)
            k++;
        if (k == CTG_COUNT(known))
            ctg_warn(&reader->manifest->warnings, "column '%s' is not used", name);
        else if (reader->columns[k])
            return CTG_FAIL_AT(error, line, "has two columns called %s", known[k].name);
        else
            reader->columns[k] = c + 1;
    }
    return (reader->columns[0] && reader->columns[1]) ||
           CTG_FAIL_AT(error, line, "a manifest starts with a header such as reference,test");
}

static bool set_member(const manifest_reader *reader, size_t k, const ctg_cell *cell,
                       ctg_manifest_row *row, ctg_error *error) {
    void *member = (char *)row + known[k].offset;
    if (known[k].use == NUMBER) {
        *(double *)member = cell->number;
        return cell->type == CTG_CELL_NUMBER ||
               CTG_FAIL_AT(error, row->line, "%s is '%.*s', which is not plainly a number",
                           known[k].name, CTG_QUOTE(cell));
    }
    char text[PATH_MAX];
    if (cell->length >= sizeof text / 2)
        return CTG_FAIL_AT(error, row->line, "its %s is too long", known[k].name);
    ctg_cell_copy(cell, true, text, sizeof text);
    const char *slash = strrchr(reader->path, '/');
    bool is_relative = known[k].use == PATH && text[0] != '/';
    const char *folder = slash ? reader->path : "./"; /* So that a file may be called "-". */
    int length = !is_relative ? 0 : slash ? (int)(slash - folder) + 1 : text[0] == '-' ? 2 : 0;
    char *copy;
    if (asprintf(&copy, "%.*s%s", length, folder, text) < 0)
        return CTG_NO_MEMORY(error);
    *(char **)member = copy;
    return true;
}

static bool read_row(manifest_reader *reader, size_t count, long line, ctg_error *error) {
    ctg_manifest *manifest = reader->manifest;
    if (count > reader->width)
        return CTG_FAIL_AT(error, line, "has %zu cells for %zu columns; quote cells with a '%c'",
                           count, reader->width, reader->dialect.delimiter);
    if (!CTG_RESERVE(manifest->rows, manifest->capacity, manifest->count + 1, error))
        return false;
    ctg_manifest_row *row = &manifest->rows[manifest->count++];
    *row = (ctg_manifest_row){.line = line, .offset_s = NAN, .drift_ppm = NAN};
    for (size_t k = 0; k < CTG_COUNT(known); k++) {
        size_t column = reader->columns[k];
        if (column == 0 || column > count || reader->cells[column - 1].length == 0)
            continue;
        if (!set_member(reader, k, &reader->cells[column - 1], row, error))
            return false;
    }
    return (row->reference.path && row->test.path) ||
           CTG_FAIL_AT(error, line, "names no %s file", row->test.path ? "reference" : "test");
}

static bool read_line(manifest_reader *reader, const ctg_line *line, ctg_error *error) {
    if (line->text[0] == '#')
        return true;
    if (reader->width == 0)
        reader->dialect.delimiter = delimiter_of(line);
    size_t count = ctg_split(line, &reader->dialect, reader->cells);
    if (count > CTG_MAX_COLUMNS)
        return CTG_FAIL_AT(error, line->number, "has over %d columns", CTG_MAX_COLUMNS);
    while (count > 0 && reader->cells[count - 1].length == 0)
        count--;
    return count == 0 ||
           (reader->width ? read_row : read_header)(reader, count, line->number, error);
}

bool ctg_manifest_read(ctg_stream *input, const char *path, const ctg_read_options *options,
                       ctg_manifest *manifest, ctg_error *error) {
    manifest_reader *reader = ctg_allocate(1, sizeof *reader, error);
    if (!reader)
        return false;
    reader->manifest = manifest;
    reader->path = path;
    ctg_lines lines;
    ctg_line line;
    ctg_read result = CTG_READ_FAILED;
    if (ctg_lines_open(&lines, &(ctg_input){path, input, options}, error)) {
        do
            result = ctg_lines_next(&lines, &line, error);
        while (result == CTG_READ_OK && read_line(reader, &line, error));
    }
    ctg_lines_close(&lines);
    free(reader);
    return result == CTG_READ_END && (manifest->count > 0 || CTG_FAIL(error, "lists no pairs"));
}

void ctg_manifest_clear(ctg_manifest *manifest) {
    for (size_t r = 0; r < manifest->count; r++)
        for (size_t k = 0; k < CTG_COUNT(known); k++)
            if (known[k].use != NUMBER)
                free(*(char **)(void *)((char *)&manifest->rows[r] + known[k].offset));
    free(manifest->rows);
    ctg_warnings_clear(&manifest->warnings);
    *manifest = (ctg_manifest){0};
}
